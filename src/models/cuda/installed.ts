import { existsSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { causeOf } from "../../support/errors";
import { homePath } from "../../support/paths";
import { within, type WritablePath } from "../../support/writable-path";
import { hasCudaBuild, PROVIDER } from "./packages";

export const RECORD_FILE = "cuda.json";
export const RUNTIME_LIBRARY = "libonnxruntime.so.1";
export const INSTALL = "run `misstep cuda install`";

export const cudaRoot = (): WritablePath => homePath("cuda");
/** One for each version of the runtime, so that an editor and a CLI of different releases can both have theirs. */
export const cudaFolder = (): WritablePath => within(cudaRoot(), PROVIDER.version);
export const isCudaInstalled = (): boolean => existsSync(join(cudaFolder(), RECORD_FILE));

/** Linux's flag for a library that stays when it is closed. */
const RTLD_NODELETE = 0x1000;

/**
 * Loads a plain library for good, and gives the reason if it cannot. Whatever links to it later finds it by its
 * name, so nothing needs LD_LIBRARY_PATH. Node objects that it is no addon only once it has loaded it.
 */
export function loadLibrary(path: string): string | undefined {
  try {
    process.dlopen({ exports: {} }, path, constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
  } catch (error) {
    if (!/self-register/.test(causeOf(error))) return causeOf(error);
  }
  return undefined;
}

let isRuntimeOurs = false;

/**
 * The runtime looks for the provider beside its own library, in a folder that an update replaces and that may be
 * read-only. So the installation has a copy of that library, which is loaded first. Call this before the runtime loads.
 */
export function preferCudaRuntime(): void {
  isRuntimeOurs = hasCudaBuild() && isCudaInstalled() && !loadLibrary(join(cudaFolder(), RUNTIME_LIBRARY));
}

export const isCudaRuntimeOurs = (): boolean => isRuntimeOurs;
