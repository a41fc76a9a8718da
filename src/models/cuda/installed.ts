import { existsSync, readFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { causeOf, RunError } from "../../support/errors";
import { refuseNewerVersion } from "../../support/format-version";
import { homePath } from "../../support/paths";
import { driverFault, findNvidiaDriver } from "./driver";
import { hasCudaBuild, NVIDIA_PACKAGES, PROVIDER } from "./packages";

export const RECORD_FILE = "cuda.json";
export const RECORD_VERSION = 1;
export const RUNTIME_LIBRARY = "libonnxruntime.so.1";
const INSTALL = "run `misstep cuda install`";

const recordSchema = z.object({
  version: z.literal(RECORD_VERSION),
  /** The folder of each package whose libraries were on the machine already. */
  borrowed: z.record(z.string(), z.string()),
});
export type CudaRecord = z.infer<typeof recordSchema>;

export const cudaRoot = (): string => homePath("cuda");
/** One for each version of the runtime, so that an editor and a CLI of different releases can both have theirs. */
export const cudaFolder = (): string => join(cudaRoot(), PROVIDER.version);
export const isCudaInstalled = (): boolean => existsSync(join(cudaFolder(), RECORD_FILE));

export function readCudaRecord(): CudaRecord {
  const path = join(cudaFolder(), RECORD_FILE);
  let json: { version?: unknown } | undefined;
  try {
    json = JSON.parse(readFileSync(path, "utf8"));
  } catch {
    // Told below, as any other damage is.
  }
  refuseNewerVersion(json?.version, RECORD_VERSION, path);
  const { data } = recordSchema.safeParse(json);
  if (!data) throw new RunError(`${path} is damaged; ${INSTALL}`);
  return data;
}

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
  if (!isRuntimeOurs)
    throw new RunError(
      `CUDA support was installed after this process started, or is damaged; restart, or ${INSTALL}`,
    );
  areLibrariesLoaded = true;
}
