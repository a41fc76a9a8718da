import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, readdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { openPromise } from "yauzl";
import { createWriteStream } from "../../support/disk";
import { causeOf, InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { within, type WritablePath } from "../../support/writable-path";
import { type CudaPackage, PIP_TARGET, PROVIDER, requirementOf } from "./packages";

export const LICENCE_FILE = /(^|\/)licen[cs]e(\.txt)?$/i;

/** The wheel for each package: the pinned file, or else one that is bound to fit as well. */
export async function findWheels(folder: string, packages: CudaPackage[], job: Job): Promise<string[]> {
  const files = await readdir(folder).catch((error: unknown) => {
    throw new InputError(`Cannot read ${folder}: ${causeOf(error)}.`);
  });
  const found = packages.map(({ name, version, file }) => {
    const start = `${name.replaceAll("-", "_")}-${name === PROVIDER.name ? `${version}-` : `${parseInt(version)}.`}`;
    return files.includes(file)
      ? file
      : files.sort().findLast((each) => each.startsWith(start) && /linux.*x86_64\.whl$/.test(each));
  });
  const missing = packages.filter((_, index) => !found[index]).map(requirementOf);
  if (missing.length > 0)
    throw new InputError(
      `${folder} has no Linux wheel of ${missing.join(", ")}. On a machine with a network, run:\n` +
        `pip download ${PIP_TARGET.join(" ")} ${missing.join(" ")}`,
    );
  const others = found.filter((file, index) => file !== packages[index].file);
  if (others.length > 0)
    job.onNotice?.(`Only the pinned files have a known hash, so these go unchecked: ${others.join(", ")}.`);
  return found.map((file) => join(folder, file!));
}

/** Unpacks the libraries and the licence into `target`, as they lie in the wheel. */
export async function unpackWheel(
  path: string,
  wanted: CudaPackage,
  target: WritablePath,
  job: Job,
): Promise<void> {
  const { signal } = job;
  if (path.endsWith(wanted.file)) {
    const hash = createHash("sha256");
    await pipeline(createReadStream(path), hash, { signal });
    if (hash.digest("hex") !== wanted.sha256)
      throw new InputError(`${path} does not have the pinned hash. Download it again.`);
  }
  const libraries = wanted.libraries.map((library) => `${wanted.folder}/${library}`);
  try {
    // It refuses names that would lead out of the folder.
    const zip = await openPromise(path);
    for await (const entry of zip.eachEntry()) {
      if (!libraries.includes(entry.fileName) && !LICENCE_FILE.test(entry.fileName)) continue;
      const file = within(target, entry.fileName);
      await mkdir(dirname(file), { recursive: true });
      await pipeline(await zip.openReadStreamPromise(entry), createWriteStream(file), { signal });
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw new InputError(`${path} cannot be unpacked: ${causeOf(error)}.`, { cause: error });
  }
}
