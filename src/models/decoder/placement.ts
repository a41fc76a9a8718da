import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import type { DecoderSpec } from "../manifest";
import { loadRuntime } from "../runtime";
import { type Device, PRECISIONS } from "../types";
import { type Backend, disagreement } from "./backend";
import { DEVICE_NAMES, gpuCandidates, isEmulated, mayHaveGpu, probe, type Seat } from "./devices";
import { deviceFault, OUT_OF_MEMORY } from "./faults";
import { knownAnswerTest, outputsOf } from "./known-answer";
import { type Scheme, schemesFor } from "./schemes";

const TRIAL_TOKENS = 20;
/** Relative. Rounding in float16 stays far below it. */
const MOST_DISAGREEMENT = 0.1;

const TOO_SLOW = "it is slower than the CPU here, as a software driver is";

export interface Placeable {
  name: string;
  spec: DecoderSpec;
  cpuScheme: Scheme;
  /** A ready export has its own attention, whatever the scheme. */
  open(seat: Seat, scheme: Scheme): Promise<Backend>;
}

export interface Placement {
  backend: Backend;
  device: Device;
  /** Why `auto` did not take a GPU. */
  note?: string;
}

/** Opens a model on the chosen device; for `auto`, on the first GPU that runs it, or else the CPU. */
export async function place(
  model: Placeable,
  { device: choice, index }: { device: Device | "auto"; index?: number },
  job: Job,
): Promise<Placement> {
  await loadRuntime();
  if (choice !== "auto") return placeOn(model, { device: choice, index }, job);
  if (!mayHaveGpu()) return placeOnCpu(model, "This machine has no GPU.", job);
  const faults: string[] = [];
  for (const device of gpuCandidates()) {
    const seat = { device, index };
    try {
      await probe(seat);
      if (await isEmulated(seat)) throw new Error(TOO_SLOW);
      return { backend: await openOnGpu(model, seat, job), device };
    } catch (error) {
      job.signal?.throwIfAborted();
      faults.push(`${DEVICE_NAMES[device]}: ${deviceFault(error)}.`);
    }
  }
  return placeOnCpu(
    model,
    faults.reverse().join(" ") || "The runtime for this platform cannot use a GPU.",
    job,
  );
}

export async function placeOnCpu(model: Placeable, note: string, job: Job): Promise<Placement> {
  job.onNotice?.(`${model.name} runs on the CPU. ${note}`);
  return { ...(await placeOn(model, { device: "cpu" }, job)), note };
}

async function placeOn(model: Placeable, seat: Seat, job: Job): Promise<Placement> {
  const { device } = seat;
  try {
    if (device === "cpu") return { backend: await model.open(seat, model.cpuScheme), device };
    await probe(seat);
    return { backend: await openOnGpu(model, seat, job), device };
  } catch (error) {
    job.signal?.throwIfAborted();
    const advice = device === "cpu" ? "" : ' Choose the device "auto" or "cpu"; `misstep doctor` tells more.';
    throw new RunError(
      `${model.name} cannot run on ${DEVICE_NAMES[device]}: ${deviceFault(error)}.${advice}`,
      {
        cause: error,
      },
    );
  }
}

/** Takes the first scheme that gives the known answers on this device, and then runs this model. */
async function openOnGpu({ spec, open }: Placeable, seat: Seat, job: Job): Promise<Backend> {
  // A ready export names its precision in its own way, and usually has four bits.
  const precision = PRECISIONS.find((each) => each === spec.precision) ?? "int4";
  let fault: unknown;
  let failedCache: Scheme["cache"] | undefined;
  for (const scheme of schemesFor(seat.device, precision)) {
    job.signal?.throwIfAborted();
    if (scheme.cache === failedCache) continue;
    const trial = await knownAnswerTest(seat, scheme, precision, spec.head_size);
    try {
      if (trial.works) return await tried(await open(seat, scheme));
      fault = new Error(trial.reason);
    } catch (error) {
      // Loading takes long, so it is tried again only where a wider cache could help.
      if (spec.layout !== "misstep" || deviceFault(error) === OUT_OF_MEMORY) throw error;
      [fault, failedCache] = [error, scheme.cache];
    }
  }
  throw fault;
}

/** A GPU fills its memory only when first used, and picks kernels by size, so the model itself is tried at once too. */
async function tried(backend: Backend): Promise<Backend> {
  try {
    const tokens = Array.from({ length: 2 * TRIAL_TOKENS }, (_, token) => token);
    const whole = await outputsOf(backend, tokens, [tokens.length]);
    const halves = await outputsOf(backend, tokens, [TRIAL_TOKENS, TRIAL_TOKENS]);
    if (disagreement(halves.slice(TRIAL_TOKENS), whole.slice(TRIAL_TOKENS)) > MOST_DISAGREEMENT)
      throw new Error("its results for this model contradict each other, or are all zeros");
    return backend;
  } catch (error) {
    await backend.dispose();
    throw error;
  }
}
