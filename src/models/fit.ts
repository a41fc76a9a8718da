import { totalmem } from "node:os";
import { formatBytes } from "../support/words";
import { findNvidiaDriver } from "./cuda/driver";
import type { Precision } from "./types";

export interface MachineMemory {
  /** Within a container's limit. */
  main: number;
  /** Of the largest GPU, where that can be known. */
  gpu?: number;
}

/** The runtime and a short input's cache, which no precision changes. */
const FIXED_BYTES = 0.7e9;
const RELATIVE_TO_INT8: Record<Precision, number> = { fp32: 4, int8: 1, int4: 0.55 };
/** The rest is left to the system, other programs and longer input. */
const USABLE = 0.85;
/** Apple's GPUs may take about this much of main memory. */
const APPLE_SHARE = 0.7;

export async function machineMemory(): Promise<MachineMemory> {
  const main = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (process.platform === "darwin") return { main, gpu: APPLE_SHARE * main };
  const sizes = (await findNvidiaDriver())?.gpus.map(({ memoryBytes }) => memoryBytes) ?? [];
  return { main, gpu: Math.max(0, ...sizes) || undefined };
}

export function memoryAt(int8Bytes: number, precision: Precision): number {
  return FIXED_BYTES + (int8Bytes - FIXED_BYTES) * RELATIVE_TO_INT8[precision];
}

/** Where a model that takes `int8Bytes` at int8 could run, if anywhere. */
export function placeFor(
  int8Bytes: number,
  { main, gpu = 0 }: MachineMemory,
  precision: Precision,
): "gpu" | "main" | undefined {
  const needed = memoryAt(int8Bytes, precision) / USABLE;
  return needed <= gpu ? "gpu" : needed <= main ? "main" : undefined;
}

/** The same in words. Without a precision it is for int8, and for int4 where that does better. */
export function fitOf(int8Bytes: number, memory: MachineMemory, precision?: Precision): string {
  const place = placeFor(int8Bytes, memory, precision ?? "int8");
  const smaller = placeFor(int8Bytes, memory, precision ?? "int4");
  const [gpu, main] = [
    `the GPU's ${formatBytes(memory.gpu ?? 0)}`,
    `this machine's ${formatBytes(memory.main)}`,
  ];
  if (place === "gpu") return `fits ${gpu}`;
  if (smaller === "gpu") return `fits ${gpu} only at int4`;
  if (place) return memory.gpu ? `too large for ${gpu}; fits the CPU` : `fits ${main}`;
  return smaller ? `fits ${main} only at int4` : `too large for ${main}`;
}
