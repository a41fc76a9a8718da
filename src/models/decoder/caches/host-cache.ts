import type { ImportedSpec } from "../../manifest";
import type { FloatCache } from "../../onnx/attention/attention";
import type { Runtime, Tensor } from "../../runtime";
import { type Binding, cacheNames, causalMask, free, type KvCache, lengthInputs } from "./cache";

const ARRAYS = { float32: Float32Array, float16: Uint16Array };
type Values = Float32Array | Uint16Array;

/** Room to spare costs nothing: the system gives a page memory only when it is first written. */
const LEAST_TOKENS = 4096;

/** Token by token in arrays of our own, so that adding and cutting are free. A CPU reads them in place. */
export class HostCache implements KvCache {
  length = 0;
  private readonly parts: Map<string, Values>;
  private readonly width: number;
  /** Plain attention wants a blank token first. */
  private readonly blank: number;

  constructor(
    private readonly runtime: Runtime,
    private readonly spec: ImportedSpec,
    private readonly type: FloatCache,
    private readonly attention: "plain" | "fused",
  ) {
    this.width = spec.kv_heads * spec.head_size;
    this.blank = attention === "plain" ? 1 : 0;
    this.parts = new Map(
      cacheNames(spec.layers).map((name) => [name, new ARRAYS[type](LEAST_TOKENS * this.width)]),
    );
  }

  async bind(tokens: number): Promise<Binding> {
    const { runtime, spec, blank, length: past } = this;
    const inputs =
      this.attention === "fused"
        ? lengthInputs(runtime, past + tokens)
        : {
            mask: causalMask(runtime, {
              past,
              tokens,
              blank,
              width: blank + past + tokens,
              window: spec.window,
            }),
          };
    const binding: Binding = { inputs, outputs: {} };
    // Fused attention takes its past and its present to be of one size, so it is given the chunk's rows too.
    const rows = this.attention === "fused" ? past + tokens : blank + past;
    for (const name of this.parts.keys()) {
      const given = this.withRoom(name, blank + past + tokens).subarray(0, rows * this.width);
      binding.inputs[`past.${name}`] = new runtime.Tensor(this.type, given, [
        rows,
        spec.kv_heads,
        spec.head_size,
      ]);
      binding.outputs[`new.${name}`] = null;
    }
    return binding;
  }

  extend(outputs: Record<string, Tensor>, tokens: number): void {
    const used = (this.blank + this.length) * this.width;
    for (const [name, values] of this.parts) {
      const fresh = outputs[`new.${name}`].data as Values;
      values.set(fresh, used);
      if (tokens > 1) free(fresh);
    }
    this.length += tokens;
  }

  async cut(length: number): Promise<void> {
    this.length = length;
  }

  dispose(): void {
    this.parts.clear();
  }

  private withRoom(name: string, rows: number): Values {
    const values = this.parts.get(name)!;
    if (values.length >= rows * this.width) return values;
    const larger = new ARRAYS[this.type](2 * rows * this.width);
    larger.set(values.subarray(0, (this.blank + this.length) * this.width));
    free(values);
    this.parts.set(name, larger);
    return larger;
  }
}
