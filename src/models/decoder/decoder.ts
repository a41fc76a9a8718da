import { InputError, isCancellation, RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import type { StoredModel } from "../store";
import type { Device, DeviceChoice, ModelInfo } from "../types";
import type { Backend } from "./backend";
import { DEVICE_NAMES, parseDevice } from "./devices";
import { openExportBackend } from "./export-backend";
import { deviceFault } from "./faults";
import { openImportedBackend } from "./imported-backend";
import { type Placeable, type Placement, place, placeOnCpu } from "./placement";
import { readNetwork, readVocabulary } from "./read-network";
import { cpuScheme } from "./schemes";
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
    private readonly fallback?: Placeable,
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
    const choice = parseDevice(device ?? "auto");
    if (spec.layout !== "misstep" && output === "states") {
      throw new InputError(
        `${name} is a ready ONNX export, which has no hidden states. Import its original checkpoint.`,
      );
    }
    let open: Placeable["open"];
    if (spec.layout === "misstep") {
      const vocabulary = manifest.kind === "language" ? await readVocabulary(folder) : undefined;
      const imported = { folder, spec, network: await readNetwork(folder), vocabulary };
      open = (seat, scheme) => openImportedBackend(imported, { output, seat, scheme }, job);
    } else {
      open = (seat) => openExportBackend(folder, spec, seat);
    }
    const model = {
      name,
      spec,
      open,
      cpuScheme: cpuScheme(spec.precision, manifest.version === 1 && output === "states"),
    };
    job.onProgress?.({ message: `Loading ${name}`, done: 0, total: null });
    return new Decoder(
      manifest,
      await place(model, choice, job),
      output === "states",
      choice.device === "auto" ? model : undefined,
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
    this.replace(released.then(() => placeOnCpu(fallback, `It ${fault}.`, job)));
  }

  private replace(placement: Promise<Placement>): void {
    this.placement = placement;
    // A failure is reported to whoever reads next, who may be nobody.
    placement.catch(() => undefined);
  }
}
