import { MessageChannel, type MessagePort } from "node:worker_threads";
import { valueCount } from "../checkpoint/tensor";
import type { Runtime, Session, Tensor } from "../runtime";
import type { KvCache } from "./backend";

const ARRAYS = { float32: Float32Array, float16: Uint16Array, int8: Int8Array };
type Values = Float32Array | Uint16Array | Int8Array;

/** Room to spare costs nothing: the system gives a page memory only when it is first written. */
const LEAST_TOKENS = 4096;

/** The blank token that the graph wants first (see attention.ts). */
export const BLANK_TOKENS = 1;

/** One of the graph's `past.*` inputs, which grows by the output `new.*` of the same name. */
interface Part {
  input: string;
  output: string;
  type: keyof typeof ARRAYS;
  rowShape: number[];
  values: Values;
}

/** For our CPU graph: token by token in arrays of our own, which the graph reads in place. */
export class HostCache implements KvCache {
  length = 0;
  private parts: Part[];

  constructor(
    private readonly runtime: Runtime,
    session: Session,
  ) {
    this.parts = session.inputMetadata.flatMap((input) => {
      if (!input.isTensor || !input.name.startsWith("past.")) return [];
      const [type, rowShape] = [input.type as Part["type"], input.shape.slice(1) as number[]];
      const values = new ARRAYS[type](LEAST_TOKENS * valueCount(rowShape));
      return { input: input.name, output: input.name.replace("past", "new"), type, rowShape, values };
    });
  }

  inputs(): Record<string, Tensor> {
    const tensors: Record<string, Tensor> = {};
    for (const { input, type, rowShape, values } of this.parts) {
      const shape = [BLANK_TOKENS + this.length, ...rowShape];
      tensors[input] = new this.runtime.Tensor(type, values.subarray(0, valueCount(shape)), shape);
    }
    return tensors;
  }

  extend(outputs: Record<string, Tensor>, tokens: number): void {
    for (const part of this.parts) {
      const fresh = outputs[part.output].data as Values;
      const used = (BLANK_TOKENS + this.length) * valueCount(part.rowShape);
      if (part.values.length < used + fresh.length) {
        const larger = new ARRAYS[part.type](2 * (used + fresh.length));
        larger.set(part.values.subarray(0, used));
        free(part.values);
        part.values = larger;
      }
      part.values.set(fresh, used);
      if (tokens > 1) free(fresh);
    }
    this.length += tokens;
  }

  async cut(length: number): Promise<void> {
    this.length = length;
  }

  dispose(): void {
    this.parts = [];
  }
}

let sink: MessagePort | undefined;

/** Handing a buffer to a closed port frees it now. The garbage collector would let 64 MB of them pile up. */
function free({ buffer }: Values): void {
  if (!sink) (sink = new MessageChannel().port1).close();
  sink.postMessage(null, [buffer as ArrayBuffer]);
}
