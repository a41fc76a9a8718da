import { existsSync } from "node:fs";
import * as vscode from "vscode";
import { driverFault, findNvidiaDriver } from "../models/cuda/driver";
import { cudaRoot, isCudaInstalled } from "../models/cuda/installed";
import { hasCudaBuild } from "../models/cuda/packages";
import { inform } from "./notify";

const DECLINED = "cuda declined";

export const INSTALL_CUDA = {
  "Install CUDA Support": () => vscode.commands.executeCommand("misstep.installCuda"),
};

/** The palette shows Install CUDA Support unless it is "impossible", and Remove CUDA Support once it is "installed". */
export function publishCudaState(): void {
  const state = !hasCudaBuild() ? "impossible" : existsSync(cudaRoot()) ? "installed" : "absent";
  void vscode.commands.executeCommand("setContext", "misstep.cuda", state);
}

/** Offers CUDA support where a driver could run it, unless the user has said not to. */
export async function offerCuda(state: vscode.Memento): Promise<void> {
  if (!hasCudaBuild() || isCudaInstalled() || state.get(DECLINED)) return;
  const driver = await findNvidiaDriver();
  if (!driver || driverFault(driver)) return;
  inform(`Misstep cannot use CUDA on your ${driver.gpus[0]?.name ?? "NVIDIA GPU"} yet.`, {
    ...INSTALL_CUDA,
    "Don't Ask Again": () => state.update(DECLINED, true),
  });
}
