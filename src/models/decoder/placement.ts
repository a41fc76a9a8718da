import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { sum } from "../../support/numbers";
import { loadRuntime } from "../runtime";
import type { DeviceChoice } from "../types";
import type { Backend } from "./backend";
import {
  type Device,
  DEVICE_NAMES,
  deviceFault,
  gpuCandidates,
  isEmulated,
  mayHaveGpu,
  probe,
} from "./devices";

const TRIAL_TOKENS = 20;
/** Relative. Rounding in float16 stays far below it. */
const MOST_DISAGREEMENT = 0.1;

export type OpenBackend = (device: Device) => Promise<Backend>;

export interface Placement {
  backend: Backend;
  device: Device;
  /** Why `auto` did not take a GPU. */
  note?: string;
}

/** Opens a model on the chosen device; for `auto`, on the first GPU that runs it, or else the CPU. */
export async function place(
  name: string,
  open: OpenBackend,
  choice: DeviceChoice,
  job: Job,
): Promise<Placement> {
  await loadRuntime();
  if (choice !== "auto") return placeOn(name, open, choice, job);
  if (!mayHaveGpu()) return placeOnCpu(name, open, "This machine has no GPU.", job);
  const faults: string[] = [];
  for (const device of gpuCandidates()) {
    try {
      await probe(device);
      if (await isEmulated(device))
        throw new Error("it is slower than the CPU here, as a software driver is");
      return { backend: await openOnGpu(open, device), device };
    } catch (error) {
      job.signal?.throwIfAborted();
      faults.push(`${DEVICE_NAMES[device]}: ${deviceFault(error)}.`);
    }
  }
  return placeOnCpu(name, open, faults.reverse().join(" "), job);
}

export async function placeOnCpu(
  name: string,
  open: OpenBackend,
  note: string,
  job: Job,
): Promise<Placement> {
  job.onNotice?.(`${name} runs on the CPU. ${note}`);
  return { ...(await placeOn(name, open, "cpu", job)), note };
}

async function placeOn(name: string, open: OpenBackend, device: Device, job: Job): Promise<Placement> {
  try {
    if (device === "cpu") return { backend: await open(device), device };
    await probe(device);
    return { backend: await openOnGpu(open, device), device };
  } catch (error) {
    job.signal?.throwIfAborted();
    const advice = device === "cpu" ? "" : ' Choose the device "auto" or "cpu".';
    throw new RunError(`${name} cannot run on ${DEVICE_NAMES[device]}: ${deviceFault(error)}.${advice}`, {
      cause: error,
    });
  }
}

/**
 * A GPU compiles its kernels and fills its memory only when they are first used, so the model is tried at once.
 * Long and short inputs take different kernels, and some drivers get one kind wrong, so the two are compared.
 */
async function openOnGpu(open: OpenBackend, device: Device): Promise<Backend> {
  const backend = await open(device);
  try {
    const tokens = Array.from({ length: 2 * TRIAL_TOKENS }, (_, token) => token);
    const whole = await lastOutput(backend, [tokens]);
    const halves = await lastOutput(backend, [tokens.slice(0, TRIAL_TOKENS), tokens.slice(TRIAL_TOKENS)]);
    const difference =
      sum(whole.map((value, at) => (value - halves[at]) ** 2)) / sum(whole.map((value) => value ** 2));
    if (Math.sqrt(difference) > MOST_DISAGREEMENT)
      throw new Error("its results for this model contradict each other");
    return backend;
  } catch (error) {
    await backend.dispose();
    throw error;
  }
}

async function lastOutput(backend: Backend, chunks: number[][]): Promise<Float32Array> {
  const cache = backend.newCache();
  try {
    const outputs: Float32Array[] = [];
    for (const chunk of chunks) outputs.push(...(await backend.run(cache, chunk, [chunk.length - 1])));
    return outputs.at(-1)!;
  } finally {
    cache.dispose();
  }
}
