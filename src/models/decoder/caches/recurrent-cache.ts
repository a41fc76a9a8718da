import { sum } from "../../../support/numbers";
import { valueCount } from "../../checkpoint/tensor";
import type { ImportedSpec } from "../../manifest";
import { stateShapes } from "../../onnx/delta-net";
import type { Runtime, Tensor } from "../../runtime";
import { type Binding, free, type KvCache } from "./cache";

/** For the states of one cache: thirteen of the 0.8B model's. A larger model keeps a few, whatever they take. */
export const SAVED = { bytes: 2 ** 28, least: 4 };

interface State {
  length: number;
  parts: Tensor[];
  /** It follows one generated token, and is not worth keeping once there is a later one. */
  isPassing: boolean;
}

/**
 * A KV cache with the state of the recurrent layers beside it. That cannot be cut back, so the state after each run
 * is saved, and a cut goes back to the nearest one.
 */
export class RecurrentCache implements KvCache {
  private readonly names: string[];
  private readonly states: State[];
  private readonly mostStates: number;

  constructor(
    { Tensor }: Runtime,
    shape: NonNullable<ImportedSpec["recurrent"]>,
    private readonly attention: KvCache,
  ) {
    const shapes = Object.entries(stateShapes(shape));
    const zeros = shapes.map(([, dims]) => new Tensor(new Float32Array(valueCount(dims)), dims));
    const layers = [...Array(shape.layers).keys()];
    this.names = layers.flatMap((layer) => shapes.map(([part]) => `${layer}.${part}`));
    this.states = [{ length: 0, parts: layers.flatMap(() => zeros), isPassing: false }];
    const bytes = 4 * shape.layers * sum(zeros.map(({ size }) => size));
    this.mostStates = Math.max(Math.floor(SAVED.bytes / bytes), SAVED.least);
  }

  get length(): number {
    return this.attention.length;
  }

  async bind(tokens: number): Promise<Binding> {
    const binding = await this.attention.bind(tokens);
    for (const [index, name] of this.names.entries()) {
      binding.inputs[`before.${name}`] = this.states.at(-1)!.parts[index];
      binding.outputs[`after.${name}`] = null;
    }
    return binding;
  }

  extend(outputs: Record<string, Tensor>, tokens: number): void {
    this.attention.extend(outputs, tokens);
    if (this.states.at(-1)!.isPassing) this.drop(this.states.length - 1);
    const parts = this.names.map((name) => outputs[`after.${name}`]);
    this.states.push({ length: this.length, parts, isPassing: tokens === 1 });
    if (this.states.length - 1 > this.mostStates) this.drop(this.leastMissed());
  }

  async cut(length: number): Promise<void> {
    while (this.states.at(-1)!.length > length) this.drop(this.states.length - 1);
    await this.attention.cut(this.states.at(-1)!.length);
  }

  dispose(): void {
    while (this.states.length > 1) this.drop(1);
    this.attention.dispose();
  }

  /** The state whose loss leaves the smallest gap. The last two stay, since most edits are near the end. */
  private leastMissed(): number {
    const gaps = this.states
      .slice(1, -2)
      .map((_, before) => this.states[before + 2].length - this.states[before].length);
    return 1 + gaps.indexOf(Math.min(...gaps));
  }

  private drop(index: number): void {
    for (const { data } of this.states.splice(index, 1)[0].parts) free(data as Float32Array);
  }
}
