import type { ImportedSpec } from "../../manifest";
import type { Runtime, Tensor } from "../../runtime";
import { type Binding, causalMask, free, type KvCache } from "./cache";

/** Up to this many tokens take attention/few-tokens.ts, which reads the cache in place. */
export const FEW_TOKENS = 8;
/** A head's room grows by so many tokens, a multiple of every processor's vector width. */
const ROOM_STEP = 64;
/** Room to spare costs nothing: the system gives a page memory only when it is first written. */
const LEAST_TOKENS = 4096;
/** How many of the first and the latest tokens are near (see attention/many-tokens.ts), and the fewest worth calling far. */
const SPANS = { first: 16, latest: 64, far: 384 };

const ARRAYS = { float32: Float32Array, float16: Uint16Array, uint8: Uint8Array, int8: Int8Array };
type Values = Float32Array | Uint16Array | Uint8Array | Int8Array;

/** One of the graph's `past.*` inputs, as [heads, room, width]. */
interface Part {
  past: string;
  fresh: string;
  type: keyof typeof ARRAYS;
  heads: number;
  width: number;
  values: Values;
  /** A view that lasts as long as the room does. */
  tensor?: Tensor;
}

/**
 * Head by head, as the products read it. They read all of a head's room, so that is kept just above the
 * length, and the heads are moved apart now and then.
 */
export class SlottedCache implements KvCache {
  length = 0;
  private room = 0;
  private parts: Part[];

  constructor(
    private readonly runtime: Runtime,
    private readonly spec: ImportedSpec,
    hasHalfKeys: (layer: number) => boolean,
  ) {
    const part = (name: string, type: Part["type"], width: number, heads = spec.kv_heads): Part => ({
      past: `past.${name}`,
      fresh: `new.${name}`,
      type,
      heads,
      width,
      values: new ARRAYS[type](heads * LEAST_TOKENS * width),
    });
    this.parts = Array.from({ length: spec.layers }, (_, layer) => [
      part(`${layer}.key`, hasHalfKeys(layer) ? "float16" : "uint8", spec.head_size),
      part(`${layer}.value`, hasHalfKeys(layer) ? "uint8" : "int8", spec.head_size),
      part(`${layer}.scales`, "float32", 1, spec.kv_heads * (hasHalfKeys(layer) ? 1 : 2)),
    ]).flat();
  }

  async bind(tokens: number): Promise<Binding> {
    const { runtime, length: past } = this;
    const { kv_heads } = this.spec;
    const needed = Math.ceil((past + tokens) / ROOM_STEP) * ROOM_STEP;
    // One step too many is let be, or a refused draft would move the heads back and forth.
    if (needed > this.room || needed < this.room - ROOM_STEP) this.resize(needed);
    const { room } = this;
    const slots = Array.from({ length: 2 * kv_heads * tokens }, (_, at) => [
      Math.floor(at / tokens),
      past + (at % tokens),
    ]);
    const inputs: Binding["inputs"] = {
      ...this.masks(tokens),
      slots: new runtime.Tensor("int64", slots.flat(), [2 * kv_heads, tokens, 2]),
      start: new runtime.Tensor("int64", [past]),
      end: new runtime.Tensor("int64", [past + tokens]),
      few: new runtime.Tensor("bool", [tokens <= FEW_TOKENS], []),
    };
    const outputs: Binding["outputs"] = {};
    for (const part of this.parts) {
      const { type, width, values } = part;
      // The chunk's own values are added to whatever its slots hold.
      for (let head = 0; type === "int8" && head < kv_heads; head++)
        values.fill(0, (head * room + past) * width, (head * room + past + tokens) * width);
      inputs[part.past] = part.tensor!;
      outputs[part.fresh] = null;
    }
    return { inputs, outputs };
  }

  extend(outputs: Record<string, Tensor>, tokens: number): void {
    for (const { fresh: name, heads, width, values } of this.parts) {
      const [fresh, size] = [outputs[name].data as Values, tokens * width];
      for (let head = 0; head < heads; head++) {
        const to = (head * this.room + this.length) * width;
        if (size === 1) values[to] = fresh[head];
        else values.set(fresh.subarray(head * size, (head + 1) * size), to);
      }
      if (tokens > FEW_TOKENS) free(fresh);
    }
    this.length += tokens;
  }

  async cut(length: number): Promise<void> {
    this.length = length;
  }

  dispose(): void {
    this.parts = [];
  }

  private masks(tokens: number): Binding["inputs"] {
    const { runtime, length: past, room } = this;
    const { window } = this.spec;
    const between = past - SPANS.first - SPANS.latest;
    const far = between >= SPANS.far && !(window && window < past + tokens) ? between : 0;
    const without = (left: number): Tensor =>
      causalMask(runtime, { past: past - left, tokens, blank: 0, width: room - left, window });
    const unused = new runtime.Tensor(new Float32Array(tokens), [tokens, 1]);
    const isFew = tokens <= FEW_TOKENS;
    return {
      mask: isFew || this.parts.some(({ type }) => type === "float16") ? without(0) : unused,
      near_mask: isFew ? unused : without(far),
      has_far: new runtime.Tensor("bool", [far > 0], []),
      far_start: new runtime.Tensor("int64", [SPANS.first]),
      far_end: new runtime.Tensor("int64", [SPANS.first + far]),
    };
  }

  private resize(room: number): void {
    for (const part of this.parts) {
      const heads = [...Array(part.heads).keys()];
      // In this order no head lands on one that has yet to move.
      if (room > this.room) heads.reverse();
      const { type, width, values: old } = part;
      const size = heads.length * room * width;
      if (old.length < size) part.values = new ARRAYS[type](2 * size);
      for (const head of heads) {
        const from = head * this.room * width;
        part.values.set(old.subarray(from, from + this.length * width), head * room * width);
      }
      if (part.values !== old) free(old);
      part.tensor = new this.runtime.Tensor(type, part.values.subarray(0, size), [heads.length, room, width]);
    }
    this.room = room;
  }
}
