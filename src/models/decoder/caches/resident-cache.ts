import { BYTES_PER_VALUE } from "../../checkpoint/tensor";
import type { ImportedSpec } from "../../manifest";
import type { FloatCache } from "../../onnx/attention/attention";
import { Graph } from "../../onnx/graph";
import { GPU_BUFFER_BYTES } from "../../onnx/linear";
import { loadRuntime, type Runtime, type Session, type Tensor } from "../../runtime";
import { openOn, type Seat } from "../devices";
import { type Binding, cacheNames, type Caches, type KvCache, lengthInputs } from "./cache";

const LEAST_ROOM = 512;
const LARGEST_STEP = 8192;

/** How many tokens a cache has room for once it holds `total`. Spare room never takes a buffer over the limit. */
export function roomFor(total: number, spec: ImportedSpec, type: FloatCache): number {
  const step = Math.min(Math.max(2 ** Math.ceil(Math.log2(total)), LEAST_ROOM), LARGEST_STEP);
  const fits = Math.floor(GPU_BUFFER_BYTES / (spec.kv_heads * spec.head_size * BYTES_PER_VALUE[type]));
  const most = Math.min(total <= fits ? fits : Infinity, spec.context_length);
  return Math.max(Math.min(Math.ceil(total / step) * step, most), total);
}

/** `types` has each layer's. */
export async function residentCaches(spec: ImportedSpec, types: FloatCache[], seat: Seat): Promise<Caches> {
  const runtime = await loadRuntime();
  const growers = new Map<FloatCache, Session>();
  for (const type of new Set(types)) {
    // Only a graph can make a buffer on the GPU.
    const graph = new Graph();
    const shape = [1, spec.kv_heads, "room", spec.head_size];
    const padded = graph.node("Pad", [graph.input("old", type, shape), graph.input("pads", "int64", [8])]);
    graph.output("larger", padded, type, shape.with(2, "more"));
    growers.set(type, await openOn(seat, graph.encode(), { keepOnDevice: ["larger"] }));
  }
  return {
    create: () => new ResidentCache(runtime, spec, types, growers),
    async dispose() {
      for (const grower of growers.values()) await grower.release();
    },
  };
}

/** Buffers on the GPU that attention writes in place. They are copied only to grow, and a cut just moves the end. */
class ResidentCache implements KvCache {
  length = 0;
  private readonly names: string[];
  private buffers: Tensor[] = [];

  constructor(
    private readonly runtime: Runtime,
    private readonly spec: ImportedSpec,
    private readonly types: FloatCache[],
    private readonly growers: Map<FloatCache, Session>,
  ) {
    this.names = cacheNames(spec.layers);
  }

  async bind(tokens: number): Promise<Binding> {
    const total = this.length + tokens;
    const binding: Binding = { inputs: lengthInputs(this.runtime, total), outputs: {} };
    for (const [index, name] of this.names.entries()) {
      if (!(this.buffers[index]?.dims[2] >= total)) await this.grow(index, total);
      binding.inputs[`past.${name}`] = binding.outputs[`present.${name}`] = this.buffers[index];
    }
    return binding;
  }

  extend(outputs: Record<string, Tensor>, tokens: number): void {
    // These are only new handles on our buffers.
    for (const [index, name] of this.names.entries()) {
      if (outputs[`present.${name}`] !== this.buffers[index]) outputs[`present.${name}`].dispose();
    }
    this.length += tokens;
  }

  async cut(length: number): Promise<void> {
    this.length = length;
  }

  /** The garbage collector knows nothing of a GPU's memory. */
  dispose(): void {
    for (const buffer of this.buffers.splice(0)) buffer.dispose();
  }

  private async grow(index: number, total: number): Promise<void> {
    const type = this.types[Math.floor(index / 2)];
    const room = roomFor(total, this.spec, type);
    const { Tensor } = this.runtime;
    const { kv_heads, head_size } = this.spec;
    const zeros = new (type === "float32" ? Float32Array : Uint16Array)(kv_heads * head_size);
    const old = this.buffers[index] ?? new Tensor(type, zeros, [1, kv_heads, 1, head_size]);
    const pads = new Tensor("int64", [0, 0, 0, 0, 0, 0, room - old.dims[2], 0]);
    this.buffers[index] = (await this.growers.get(type)!.run({ old, pads })).larger;
    old.dispose();
  }
}
