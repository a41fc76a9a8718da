import { existsSync } from "node:fs";
import { join } from "node:path";
import { RunError } from "../../support/errors";
import { driverFault, findNvidiaDriver } from "./driver";
import { cudaFolder, INSTALL, isCudaInstalled, isCudaRuntimeOurs, loadLibrary } from "./installed";
import { hasCudaBuild, NVIDIA_PACKAGES } from "./packages";
import { readCudaRecord } from "./record";

let areLibrariesLoaded = false;

/** Loads all that the provider links to, or says in plain words what is wrong. */
export async function loadCudaLibraries(): Promise<void> {
  if (areLibrariesLoaded) return;
  if (!hasCudaBuild()) throw new RunError("the runtime has CUDA only for Linux on x64");
  const driver = await findNvidiaDriver();
  const fault = driver && driverFault(driver);
  if (fault) throw new RunError(fault);
  if (loadLibrary("libcuda.so.1")) {
    throw new RunError(
      driver
        ? "the NVIDIA driver's library libcuda.so.1 is missing; give a container NVIDIA_DRIVER_CAPABILITIES=compute,utility"
        : "no NVIDIA driver was found (libcuda.so.1)",
    );
  }
  // The provider may also have been put beside the runtime by hand; if not, the runtime says so.
  if (!isCudaInstalled()) return;
  const { borrowed } = readCudaRecord();
  for (const { name, libraries } of NVIDIA_PACKAGES) {
    for (const library of libraries) {
      const path = join(borrowed[name] ?? cudaFolder(), library);
      if (loadLibrary(path))
        throw new RunError(
          `the library ${path} ${existsSync(path) ? "does not load" : "is missing"}; ${INSTALL}`,
        );
    }
  }
  if (!isCudaRuntimeOurs())
    throw new RunError(
      `CUDA support was installed after this process started, or is damaged; restart, or ${INSTALL}`,
    );
  areLibrariesLoaded = true;
}
