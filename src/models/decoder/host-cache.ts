import type { DecoderSpec } from "../manifest";
import type { Runtime, Tensor } from "../runtime";
import { cacheNames, type KvCache } from "./backend";

const LEAST_CAPACITY = 4096;

/** For our CPU graph: token by token in arrays of our own, which the graph reads in place. */
export class HostCache implements KvCache {
  length = 0;
  private readonly names: string[];
  private readonly width: number;
  private arrays: (Float32Array | Uint16Array)[];

  constructor(
    private readonly runtime: Runtime,
    private readonly spec: DecoderSpec,
    private readonly type: "float32" | "float16",
  ) {
    this.names = cacheNames(spec.layers);
    this.width = spec.kv_heads * spec.head_size;
    this.arrays = this.names.map(() => this.allocate(LEAST_CAPACITY));
  }

  inputs(): Record<string, Tensor> {
    const dims = [this.length, this.spec.kv_heads, this.spec.head_size];
    const tensors = this.arrays.map(
      (array) => new this.runtime.Tensor(this.type, array.subarray(0, this.length * this.width), dims),
    );
    return Object.fromEntries(this.names.map((name, index) => [`past.${name}`, tensors[index]]));
  }

  extend(outputs: Record<string, Tensor>, tokens: number): void {
    const used = this.length * this.width;
    this.length += tokens;
    for (const [index, name] of this.names.entries()) {
      const array = this.arrays[index];
      if (array.length < this.length * this.width) {
        this.arrays[index] = this.allocate(2 * this.length);
        this.arrays[index].set(array.subarray(0, used));
      }
      this.arrays[index].set(outputs[`new.${name}`].data as Float32Array | Uint16Array, used);
    }
  }

  async cut(length: number): Promise<void> {
    this.length = length;
  }

  dispose(): void {
    this.arrays = [];
  }

  /** Room to spare costs nothing: the system gives a page memory only when it is first written. */
  private allocate(tokens: number): Float32Array | Uint16Array {
    const size = Math.min(tokens, this.spec.context_length) * this.width;
    return this.type === "float32" ? new Float32Array(size) : new Uint16Array(size);
  }
}
