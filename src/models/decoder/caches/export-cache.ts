import type { DecoderSpec } from "../../manifest";
import { Graph } from "../../onnx/graph";
import { loadRuntime, type Runtime, type Session, type Tensor } from "../../runtime";
import { openOn, type Seat } from "../devices";
import { type Binding, cacheNames, type Caches, type KvCache } from "./cache";

type CacheType = "float32" | "float16";

export function cacheTypeOf(session: Session): CacheType {
  const input = session.inputMetadata.find(({ name }) => name.endsWith(".0.key"));
  return input?.isTensor && input.type === "float16" ? "float16" : "float32";
}

export const presentNames = (spec: DecoderSpec): string[] =>
  cacheNames(spec.layers).map((name) => `present.${name}`);

/** Makes caches for graphs that take `past_key_values.N.key` and give `present.N.key`, whole. */
export async function exportCaches(spec: DecoderSpec, type: CacheType, seat: Seat): Promise<Caches> {
  const runtime = await loadRuntime();
  // A graph does the cutting, so that a cache on a GPU need not leave it.
  const graph = new Graph();
  const whole = graph.input("whole", type, [1, spec.kv_heads, "past", spec.head_size]);
  const start = graph.node("Slice", [
    whole,
    graph.integers([0]),
    graph.input("length", "int64", [1]),
    graph.integers([2]),
  ]);
  graph.output("start", start, type, [1, spec.kv_heads, "kept", spec.head_size]);
  const cutter = await openOn(seat.device === "webgpu" ? seat : { device: "cpu" }, graph.encode(), {
    keepOnDevice: ["start"],
  });
  return { create: () => new ExportCache(runtime, spec, type, cutter), dispose: () => cutter.release() };
}

class ExportCache implements KvCache {
  length = 0;
  private readonly names: string[];
  private tensors: Tensor[] = [];

  constructor(
    private readonly runtime: Runtime,
    private readonly spec: DecoderSpec,
    private readonly type: CacheType,
    private readonly cutter: Session,
  ) {
    this.names = cacheNames(spec.layers);
  }

  async bind(): Promise<Binding> {
    const nothing = this.type === "float32" ? new Float32Array(0) : new Uint16Array(0);
    const empty = new this.runtime.Tensor(this.type, nothing, [
      1,
      this.spec.kv_heads,
      0,
      this.spec.head_size,
    ]);
    return {
      inputs: Object.fromEntries(
        this.names.map((name, index) => [`past_key_values.${name}`, this.tensors[index] ?? empty]),
      ),
      outputs: Object.fromEntries(presentNames(this.spec).map((name) => [name, null])),
    };
  }

  extend(outputs: Record<string, Tensor>, tokens: number): void {
    this.replace(
      this.names.map((name) => outputs[`present.${name}`]),
      this.length + tokens,
    );
  }

  async cut(length: number): Promise<void> {
    if (length === this.length) return;
    const end = new this.runtime.Tensor("int64", [length]);
    const kept: Tensor[] = [];
    for (const whole of length > 0 ? this.tensors : [])
      kept.push((await this.cutter.run({ whole, length: end })).start);
    this.replace(kept, length);
  }

  dispose(): void {
    this.replace([], 0);
  }

  private replace(tensors: Tensor[], length: number): void {
    // The garbage collector knows nothing of a GPU's memory.
    for (const tensor of this.tensors) tensor.dispose();
    [this.tensors, this.length] = [tensors, length];
  }
}
