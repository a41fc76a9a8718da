import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { seededRandom } from "../../support/random";
import { disagreement, finiteRows } from "../decoder/backend";
import { DEVICE_NAMES, openOn, type Seat } from "../decoder/devices";
import { deviceFault } from "../decoder/faults";
import type { Picture } from "../images/picture";
import { type Target, TARGETS } from "../onnx/linear";
import type { Tower } from "../onnx/network";
import { towerGraph } from "../onnx/tower-graph";
import { loadRuntime, type Session } from "../runtime";
import type { VisionSpec } from "./spec";
import { towerInputs } from "./tower-inputs";

export interface StoredTower {
  name: string;
  folder: string;
  spec: VisionSpec;
  tower: Tower;
}

const CPU: Seat = { device: "cpu" };
/** Relative. CUDA multiplies float32 at ten bits. */
const MOST_DISAGREEMENT = 0.03;
const TRIAL_SIDE = 3;

/** A model's tower, which is loaded for its first image. Text alone never pays for it. */
export class ImageEncoder {
  private session?: Promise<Session>;

  /** With `mayMove`, a GPU that fails gives way to the CPU. */
  constructor(
    private readonly model: StoredTower,
    private seat: Seat,
    private readonly mayMove: boolean,
  ) {}

  /** The tower's outputs, each as [tokens, hidden size]. */
  async encode(picture: Picture, job: Job): Promise<Float32Array[]> {
    const { seat } = this;
    try {
      return await this.run(await (this.session ??= this.open(seat)), picture);
    } catch (cause) {
      const fault = `${this.model.name} cannot read images on ${DEVICE_NAMES[seat.device]}: ${deviceFault(cause)}.`;
      if (seat.device === "cpu" || !this.mayMove) throw new RunError(fault, { cause });
      if (this.seat === seat) {
        job.onNotice?.(`${fault} It reads them on the CPU.`);
        this.seat = CPU;
        await this.dispose();
      }
      return this.encode(picture, job);
    }
  }

  async dispose(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.then((opened) => opened.release()).catch(() => undefined);
  }

  /** The decoder's trial says nothing of the tower's operators, so on a GPU a small picture is held against the CPU. */
  private async open(seat: Seat): Promise<Session> {
    const target = TARGETS[seat.device];
    if (target === "cpu") return this.load(seat, target);
    const { patch, merge } = this.model.spec;
    const [side, random] = [TRIAL_SIDE * patch * merge, seededRandom(0)];
    const noise = {
      width: side,
      height: side,
      pixels: new Uint8Array(3 * side ** 2).map(() => 256 * random()),
    };
    const reference = await this.load(CPU, "gpu");
    const wanted = await this.run(reference, noise).finally(() => reference.release());
    const session = await this.load(seat, target);
    try {
      if (disagreement(await this.run(session, noise), wanted) <= MOST_DISAGREEMENT) return session;
      throw new Error("its results differ from the CPU's");
    } catch (error) {
      await session.release();
      throw error;
    }
  }

  private load(seat: Seat, target: Target): Promise<Session> {
    const { folder, spec, tower } = this.model;
    return openOn(seat, towerGraph(spec, tower, target), { weightsIn: folder });
  }

  private async run(session: Session, picture: Picture): Promise<Float32Array[]> {
    const { spec, tower } = this.model;
    const outputs = await session.run(towerInputs(await loadRuntime(), picture, spec, tower));
    return tower.mergers.flatMap((_, index) => {
      const { data, size } = outputs[`layer.${index}`];
      return finiteRows(data as Float32Array, size);
    });
  }
}
