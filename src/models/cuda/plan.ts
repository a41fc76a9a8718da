import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../support/errors";
import { sum } from "../../support/numbers";
import { formatBytes } from "../../support/words";
import { driverFault, findNvidiaDriver } from "./driver";
import { cudaFolder } from "./installed";
import { type CudaPackage, hasCudaBuild, NVIDIA_PACKAGES, PROVIDER, requirementOf } from "./packages";
import { outputOf, pythons } from "./programs";
import type { CudaRecord } from "./record";

export interface CudaRequest {
  /** A folder of wheels, in place of a download. */
  from?: string;
}

export interface CudaPlan extends CudaRequest, Pick<CudaRecord, "borrowed"> {
  /** What the machine lacks. */
  packages: CudaPackage[];
  /** What the user should know before it starts. */
  lines: string[];
}

/** Finds what is needed, and changes nothing. */
export async function planCuda(request: CudaRequest): Promise<CudaPlan> {
  if (!hasCudaBuild())
    throw new InputError(
      "Misstep has CUDA only for Linux on x64. On Windows and macOS it reaches the GPU without it.",
    );
  const from = request.from === undefined ? undefined : resolve(request.from);
  const [folders, driver] = await Promise.all([libraryFolders(), findNvidiaDriver()]);
  const borrowed: CudaRecord["borrowed"] = {};
  for (const { name, libraries } of NVIDIA_PACKAGES) {
    const found = folders.find((folder) => libraries.every((library) => existsSync(join(folder, library))));
    if (found) borrowed[name] = found;
  }
  const packages = [PROVIDER, ...NVIDIA_PACKAGES].filter(({ name }) => !borrowed[name]);
  const total = (key: "downloadBytes" | "installedBytes"): string =>
    formatBytes(sum(packages.map((each) => each[key])));
  const source = from
    ? `comes from the wheels in ${from}`
    : `is a download of ${total("downloadBytes")} through your pip or uv`;
  // Neither stops it: an image or a home folder is often prepared on a machine without the GPU.
  const fault = driver ? driverFault(driver) : "no NVIDIA driver was found";
  const lines = [
    `CUDA support ${source}, and takes ${total("installedBytes")} in ${cudaFolder()}.`,
    ...packages.map(
      (each) => `  ${requirementOf(each)}, ${formatBytes(each.downloadBytes)}, under ${each.licence}`,
    ),
    ...Object.entries(borrowed).map(
      ([name, folder]) => `  ${name} is already in ${folder}, and is used from there`,
    ),
    ...(fault ? [`It will not work on this machine as it is: ${fault}.`] : []),
  ];
  return { from, borrowed, packages, lines };
}

/** Where a CUDA build of PyTorch, or a CUDA toolkit, keeps the same libraries. */
async function libraryFolders(): Promise<string[]> {
  const { CUDA_HOME = "/usr/local/cuda", CONDA_PREFIX, LD_LIBRARY_PATH = "" } = process.env;
  const paths = await Promise.all(
    pythons().map((python) => outputOf(python, ["-c", "import sys; print(*sys.path, sep='\\n')"])),
  );
  const known = (await outputOf("/sbin/ldconfig", ["-p"]))?.match(/\/\S+\/libcu\w+\.so\.\d+$/gm) ?? [];
  return [
    ...paths
      .flatMap((text) => text?.split("\n") ?? [])
      .map((folder) => join(folder, NVIDIA_PACKAGES[0].folder)),
    ...LD_LIBRARY_PATH.split(":"),
    ...(CONDA_PREFIX ? [join(CONDA_PREFIX, "lib")] : []),
    join(CUDA_HOME, "lib64"),
    ...known.map((path) => dirname(path)),
  ].filter((folder) => folder.startsWith("/") && !folder.startsWith(cudaFolder()));
}
