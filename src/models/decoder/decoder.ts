import { InputError, isCancellation, RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import type { StoredModel } from "../store";
import type { DeviceChoice, ModelInfo } from "../types";
import type { Backend } from "./backend";
import { type Device, DEVICE_NAMES, deviceFault } from "./devices";
import { openExportBackend } from "./export-backend";
import { openImportedBackend } from "./imported-backend";
import { type OpenBackend, type Placement, place, placeOnCpu } from "./placement";
import { Sequence } from "./sequence";

/** The model's output at each of `positions` in `tokens`. */
export type Read = (tokens: number[], positions: number[]) => Promise<Float32Array[]>;

/** One for the editor, one for a dataset run and one to spare. */
const MOST_IDLE = 3;
/** A few tokens shared by chance must not make a dataset run take the editor's sequence instead of its own. */
const LEAD_OF_LATEST = 16;

/** A local model, with the caches of its latest inputs. Calls may overlap: each has a sequence to itself. */
export class Decoder {
  /** `device` and `deviceNote` change if a GPU fails along the way. */
  readonly info: ModelInfo;
  /** The most recently used comes first. */
  private idle: Sequence[] = [];
  private placement: Promise<Placement>;

  private constructor(
    { name, revision }: Pick<ModelInfo, "name" | "revision">,
    placement: Placement,
    private readonly keepsOutputs: boolean,
    private readonly fallback?: OpenBackend,
  ) {
    this.info = {
      name,
      revision,
      device: placement.device,
      ...(placement.note && { deviceNote: placement.note }),
    };
    this.placement = Promise.resolve(placement);
  }

  static async open(
    { folder, manifest }: StoredModel<"prm" | "language">,
    output: "states" | "logits",
    device: DeviceChoice | undefined,
    job: Job,
  ): Promise<Decoder> {
    const { decoder: spec, name } = manifest;
    const choice = device ?? "auto";
    if (spec.layout !== "misstep" && output === "states") {
      throw new InputError(
        `${name} is a ready ONNX export, which has no hidden states. Import its original checkpoint.`,
      );
    }
    const open = (device: Device): Promise<Backend> =>
      spec.layout === "misstep"
        ? openImportedBackend(
            { folder, spec, hasVocabularyHead: manifest.kind === "language" },
            output,
            device,
            job,
          )
        : openExportBackend(folder, spec, device);
    job.onProgress?.({ message: `Loading ${name}`, done: 0, total: null });
    return new Decoder(
      manifest,
      await place(name, open, choice, job),
      output === "states",
      choice === "auto" ? open : undefined,
    );
  }

  /** Lends `work` the idle sequence that shares the longest start with the first tokens that it reads. */
  async use<T>(job: Job, work: (read: Read) => Promise<T>): Promise<T> {
    let sequence: Sequence | undefined;
    const read: Read = async (tokens, positions) => {
      const { backend, device } = await this.placement;
      if (sequence?.backend !== backend) sequence = this.take(backend, tokens);
      try {
        return await sequence.read(tokens, positions, job);
      } catch (error) {
        if (job.signal?.aborted || isCancellation(error) || error instanceof RunError) throw error;
        sequence.dispose();
        sequence = undefined;
        this.recover(backend, device, error, job);
        return read(tokens, positions);
      }
    };
    try {
      return await work(read);
    } finally {
      if (sequence) this.idle.unshift(sequence);
      for (const spare of this.idle.splice(MOST_IDLE)) spare.dispose();
    }
  }

  async dispose(): Promise<void> {
    for (const sequence of this.idle.splice(0)) sequence.dispose();
    const closing = this.placement;
    this.replace(Promise.reject(new RunError(`${this.info.name} has been closed.`)));
    await (await closing.catch(() => undefined))?.backend.dispose();
  }

  private take(backend: Backend, tokens: number[]): Sequence {
    this.idle = this.idle.filter((sequence) => sequence.backend === backend);
    const shared = this.idle.map(
      (sequence, age) => sequence.sharedWith(tokens) + (age === 0 ? LEAD_OF_LATEST : 0),
    );
    return (
      this.idle.splice(shared.indexOf(Math.max(...shared)), 1)[0] ?? new Sequence(backend, this.keepsOutputs)
    );
  }

  /** Under `auto`, moves from a GPU that failed to the CPU. Otherwise it throws. */
  private recover(backend: Backend, device: Device, error: unknown, job: Job): void {
    const fault = `failed on ${DEVICE_NAMES[device]}: ${deviceFault(error)}`;
    if (device === "cpu" || !this.fallback)
      throw new RunError(`${this.info.name} ${fault}.`, { cause: error });
    // Another call may have met the same failure first.
    if (this.info.device === "cpu") return;
    const { info, fallback } = this;
    Object.assign(info, { device: "cpu", deviceNote: `It ${fault}.` });
    for (const sequence of this.idle.splice(0)) sequence.dispose();
    const released = backend.dispose().catch(() => undefined);
    this.replace(released.then(() => placeOnCpu(info.name, fallback, `It ${fault}.`, job)));
  }

  private replace(placement: Promise<Placement>): void {
    this.placement = placement;
    // A failure is reported to whoever reads next, who may be nobody.
    placement.catch(() => undefined);
  }
}
