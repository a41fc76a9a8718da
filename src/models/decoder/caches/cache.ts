import { MessageChannel, type MessagePort } from "node:worker_threads";
import type { Runtime, Tensor } from "../../runtime";

/** What a cache adds to one run. */
export interface Binding {
  inputs: Record<string, Tensor>;
  /** The outputs that it needs: null to have one made, or the tensor to write it into. */
  outputs: Record<string, Tensor | null>;
}

/** What a model remembers of the tokens that it has read so far. */
export interface KvCache {
  readonly length: number;
  /** Makes room for a run over `tokens` more tokens. */
  bind(tokens: number): Promise<Binding>;
  /** Takes in what that run gave. */
  extend(outputs: Record<string, Tensor>, tokens: number): void;
  /** Forgets all but the first `length` tokens, and more if it cannot stop there. */
  cut(length: number): Promise<void>;
  dispose(): void;
}

/** Makes the caches of one loaded model. */
export interface Caches {
  create(): KvCache;
  dispose?(): Promise<void>;
}

export function cacheNames(layers: number): string[] {
  return Array.from({ length: layers }, (_, layer) => [`${layer}.key`, `${layer}.value`]).flat();
}

/** Added to the score of a token that must not be seen. It is finite, since GPUs need not know infinity. */
const HIDDEN = -1e30;

interface MaskShape {
  past: number;
  tokens: number;
  /** How many columns come before the first token, and how many there are in all. */
  blank: number;
  width: number;
  window?: number;
}

export function causalMask({ Tensor }: Runtime, { past, tokens, blank, width, window }: MaskShape): Tensor {
  const mask = new Float32Array(tokens * width).fill(HIDDEN);
  for (let row = 0; row < tokens; row++) {
    const [start, seen] = [row * width + blank, past + row + 1];
    mask.fill(0, start + Math.max(seen - (window ?? seen), 0), start + seen);
  }
  return new Tensor(mask, [tokens, width]);
}

/** What fused attention takes in place of a mask. */
export function lengthInputs({ Tensor }: Runtime, total: number): Record<string, Tensor> {
  return { last: new Tensor("int32", [total - 1]), total: new Tensor("int32", [total]) };
}

let sink: MessagePort | undefined;

/** Handing a buffer to a closed port frees it now. The garbage collector would let 64 MB of them pile up. */
export function free({ buffer }: ArrayBufferView): void {
  if (!sink) (sink = new MessageChannel().port1).close();
  sink.postMessage(null, [buffer as ArrayBuffer]);
}
