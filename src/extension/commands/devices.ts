import * as vscode from "vscode";
import { reportText } from "../../models/doctor/report-text";
import type { App } from "../app";
import { INSTALL_CUDA, publishCudaState } from "../cuda-offer";
import { inform, withProgress } from "../notify";
import { askFiles, confirm } from "../prompts";

export async function checkDevices({ context }: App): Promise<string> {
  const report = await withProgress("Checking devices", (call) =>
    context.models.call("checkDevices", {}, call),
  );
  const text = reportText(report);
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ content: `${text}\n`, language: "log" }),
  );
  const found =
    report.auto === "cpu" ? "Local models run on the CPU." : `Local models run on the GPU (${report.auto}).`;
  inform(report.shouldInstallCuda ? `${found} CUDA support would let them use your NVIDIA GPU.` : found, {
    ...(report.shouldInstallCuda && INSTALL_CUDA),
    "Copy Report": () => vscode.env.clipboard.writeText(text),
  });
  return text;
}

export async function installCuda({ context }: App): Promise<void> {
  const title = "Install CUDA Support";
  let plan = await withProgress("Looking for CUDA libraries", (call) =>
    context.models.call("planCuda", {}, call),
  );
  const [download, offline] = ["Accept and Download", "Accept and Use Wheels…"];
  const detail = plan.lines.map((line) => line.replace(/^ +/, "• ")).join("\n");
  const answer = await vscode.window.showInformationMessage(
    `${title}?`,
    { modal: true, detail },
    download,
    offline,
  );
  if (!answer) return;
  if (answer === offline) {
    const [from] = await askFiles(title, { canSelectFolders: true, canSelectFiles: false });
    plan = { ...plan, from };
  }
  await withProgress("Installing CUDA support", (call) => context.models.call("installCuda", plan, call));
  publishCudaState();
  // The engine chooses its runtime as it starts.
  inform("CUDA support is installed. Misstep's engine must restart to use it, which stops any run.", {
    "Restart and Check Devices": () => {
      context.restartModels();
      return vscode.commands.executeCommand("misstep.checkDevices");
    },
  });
}

export async function removeCuda({ context }: App): Promise<void> {
  await confirm("Remove CUDA support? Libraries that it borrowed, such as PyTorch's, stay.", "Remove");
  inform(
    (await context.models.call("removeCuda", {}))
      ? "Removed CUDA support."
      : "CUDA support is not installed.",
  );
  publishCudaState();
}
