import * as vscode from "vscode";
import { driverFault, findNvidiaDriver } from "../models/cuda/driver";
import { isCudaInstalled } from "../models/cuda/installed";
import { hasCudaBuild } from "../models/cuda/packages";
import { inform } from "./notify";

const DECLINED = "cuda declined";

export const INSTALL_CUDA = {
  "Install CUDA Support": () => vscode.commands.executeCommand("misstep.installCuda"),
};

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
