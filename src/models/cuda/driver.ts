import { readFile } from "node:fs/promises";
import { outputOf } from "./programs";

export interface NvidiaGpu {
  name: string;
  memoryBytes: number;
  /** Its compute capability, where the driver tells. */
  capability?: number;
}

export interface NvidiaDriver {
  version: string;
  gpus: NvidiaGpu[];
}

/** What CUDA 13 asks for. */
const LEAST = { driver: 580, capability: 7.5 };

export async function findNvidiaDriver(): Promise<NvidiaDriver | undefined> {
  const ask = (more = ""): Promise<string | undefined> =>
    outputOf("nvidia-smi", [
      `--query-gpu=driver_version,name,memory.total${more}`,
      "--format=csv,noheader,nounits",
    ]);
  // Old drivers refuse the last field.
  const rows = ((await ask(",compute_cap")) ?? (await ask()) ?? "")
    .split("\n")
    .map((line) => line.trim().split(", "))
    .filter(([version]) => /^\d+\.\d/.test(version));
  const gpus = rows.map(([, name, mebibytes, capability]) => ({
    name,
    memoryBytes: (Number(mebibytes) || 0) * 2 ** 20,
    capability: Number(capability) || undefined,
  }));
  // A container may have the driver without its tools.
  const version =
    rows[0]?.[0] ??
    /\s(\d+\.\d+[.\d]*)\s/.exec(await readFile("/proc/driver/nvidia/version", "utf8").catch(() => ""))?.[1];
  return version ? { version, gpus } : undefined;
}

/** Why CUDA cannot work with this driver and its GPUs, whatever is installed. */
export function driverFault({ version, gpus }: NvidiaDriver): string | undefined {
  if (gpus.length > 0 && gpus.every(({ capability = Infinity }) => capability < LEAST.capability))
    return `the ${gpus[0].name} is too old for CUDA 13, which needs a Turing GPU (T4, RTX 20) or a later one`;
  if (parseInt(version) < LEAST.driver)
    return `the NVIDIA driver ${version} is too old for CUDA 13; update it to ${LEAST.driver} or later`;
  return undefined;
}
