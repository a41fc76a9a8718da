import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { zipSync } from "fflate";
import { type CudaPackage, NVIDIA_PACKAGES, PROVIDER } from "../../../src/models/cuda/packages";
import { scratchDir } from "./files";

/** A shell script, in a folder of its own. */
export function program(name: string, script: string) {
  const folder = scratchDir();
  writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return folder;
}

/** A PATH whose nvidia-smi lists these GPUs, each as "driver, name, MiB, compute capability". */
export function pathWithGpus(...gpus: string[]) {
  return (
    program("nvidia-smi", gpus.length ? `printf '%s\\n' '${gpus.join("' '")}'` : "exit 9") +
    delimiter +
    process.env.PATH
  );
}

export const wheelName = ({ name, version }: CudaPackage) =>
  `${name.replaceAll("-", "_")}-${version}-py3-none-manylinux_2_28_x86_64.whl`;

/** A wheel that pip accepts, whose libraries hold only their own names. */
export function madeUpWheel({ name, version, folder, libraries }: CudaPackage) {
  const info = `${name.replaceAll("-", "_")}-${version}.dist-info`;
  const files = {
    ...Object.fromEntries(libraries.map((library) => [`${folder}/${library}`, library])),
    [`${folder}/libunused.so`]: "unused",
    [`${info}/licenses/License.txt`]: "terms",
    [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\n`,
    [`${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-manylinux_2_28_x86_64\n",
    [`${info}/RECORD`]: "",
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])));
}

export function wheelFolder(packages = [PROVIDER, ...NVIDIA_PACKAGES]) {
  const folder = scratchDir();
  for (const each of packages) writeFileSync(join(folder, wheelName(each)), madeUpWheel(each));
  return folder;
}
