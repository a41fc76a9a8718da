import { existsSync } from "node:fs";
import { mkdir, readdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { writeAtomically } from "../../support/atomic-file";
import { copyFile, rename, rm, writeFile } from "../../support/disk";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { sum } from "../../support/numbers";
import { within, type WritablePath } from "../../support/writable-path";
import { requireSpace } from "../disk-space";
import { fetchPackage, findInstaller } from "./fetch";
import { cudaFolder, cudaRoot, RECORD_FILE, RUNTIME_LIBRARY } from "./installed";
import type { CudaPackage } from "./packages";
import type { CudaPlan } from "./plan";
import { findWheels, LICENCE_FILE, unpackWheel } from "./wheels";
import { type CudaRecord, RECORD_VERSION } from "./record";

/** The installation appears whole or not at all, and an earlier one stays until then. Gives its folder. */
export async function installCuda({ from, packages, borrowed }: CudaPlan, job: Job): Promise<string> {
  const source = from
    ? { wheels: await findWheels(from, packages, job) }
    : { installer: await findInstaller() };
  const folder = cudaFolder();
  await writeAtomically(folder, async (temporary) => {
    const scratch = within(temporary, "scratch");
    await mkdir(scratch, { recursive: true });
    const total = sum(packages.map(({ downloadBytes }) => downloadBytes));
    await requireSpace(temporary, total + sum(packages.map(({ installedBytes }) => installedBytes)));
    let done = 0;
    for (const [index, wanted] of packages.entries()) {
      job.onProgress?.({ message: `${from ? "Unpacking" : "Fetching"} ${wanted.name}`, done, total });
      const target = within(scratch, wanted.name);
      await mkdir(target);
      if (source.wheels) await unpackWheel(source.wheels[index], wanted, target, job);
      else await fetchPackage(source.installer, wanted, scratch, target, job);
      await keep(wanted, target, temporary);
      done += wanted.downloadBytes;
    }
    await rm(scratch, { recursive: true });
    await copyFile(ownRuntime(), within(temporary, RUNTIME_LIBRARY));
    const record: CudaRecord = { version: RECORD_VERSION, borrowed };
    await writeFile(within(temporary, RECORD_FILE), JSON.stringify(record), { flush: true });
    job.signal?.throwIfAborted();
    await rm(folder, { recursive: true, force: true });
  });
  return folder;
}

/** Whether there was anything to remove. Borrowed libraries stay where they are. */
export async function removeCuda(): Promise<boolean> {
  const wasThere = existsSync(cudaRoot());
  await rm(cudaRoot(), { recursive: true, force: true });
  return wasThere;
}

async function keep(
  { name, folder, libraries }: CudaPackage,
  unpacked: WritablePath,
  destination: WritablePath,
): Promise<void> {
  for (const library of libraries) {
    const path = within(unpacked, folder, library);
    if (!existsSync(path)) throw new InputError(`The wheel of ${name} has no ${library}.`);
    await rename(path, within(destination, library));
  }
  const licence = (await readdir(unpacked, { recursive: true })).find((file) => LICENCE_FILE.test(file));
  if (licence) await rename(within(unpacked, licence), within(destination, `${name}-LICENSE.txt`));
}

/** The wheel has such a library too, but without WebGPU. */
function ownRuntime(): string {
  const main = createRequire(import.meta.url).resolve("onnxruntime-node");
  return join(dirname(main), "..", "bin", "napi-v6", "linux", "x64", RUNTIME_LIBRARY);
}
