import { InputError } from "../../support/errors";
import { type AdapterConfig, addProduct, loraScale } from "./lora";
import { BYTES_PER_VALUE, type FloatType, isFloatType, readBytes, toFloats, valueCount } from "./tensor";
import type { TensorTable } from "./tensor-files";

export type ReadRows = (from: number, to: number) => Promise<Float32Array>;

/** A checkpoint's tensors, read a few rows at a time, with any LoRA adapter merged in. */
export class Weights {
  private readonly derived = new Map<string, { shape: number[]; read: ReadRows }>();

  constructor(
    private readonly sourceName: string,
    private readonly tensors: TensorTable,
    private readonly adapter?: AdapterConfig,
  ) {}

  has(name: string): boolean {
    return this.tensors.has(name) || this.derived.has(name);
  }

  /** From now on, `name` is what `read` gives. To make it from its earlier self, take that one's `reader` first. */
  derive(name: string, shape: number[], read: ReadRows): void {
    this.derived.set(name, { shape, read });
  }

  reader(name: string): ReadRows {
    const { shape } = this.place(name);
    return this.derived.get(name)?.read ?? ((from, to) => this.storedRows(name, shape, from, to));
  }

  /** Throws unless the tensor is there, is of floats and has the expected sizes; -1 allows any size. */
  place(name: string, expected?: number[]): { type: FloatType; shape: number[] } {
    const derived = this.derived.get(name);
    const place = derived ? { type: "float32", shape: derived.shape } : this.tensors.get(name);
    if (!place)
      throw new InputError(`${this.sourceName} has no tensor ${name}; the checkpoint is incomplete.`);
    const { type, shape } = place;
    if (!isFloatType(type)) {
      throw new InputError(
        `${name} of ${this.sourceName} is of type ${type}. Misstep imports fp32, fp16 and bf16.`,
      );
    }
    const fits = (size: number, axis: number): boolean => size < 0 || size === shape[axis];
    if (expected && (expected.length !== shape.length || !expected.every(fits))) {
      const wanted = expected.map((size) => (size < 0 ? "any" : size));
      throw new InputError(
        `${name} of ${this.sourceName} has shape [${shape.join(", ")}], but [${wanted.join(", ")}] is needed.`,
      );
    }
    return { type, shape };
  }

  /** Rows `from` up to `to` as the file holds them. */
  async rawRows(name: string, from: number, to: number): Promise<Uint8Array> {
    const { path, offset, type, shape } = this.tensors.get(name)!;
    const rowBytes = valueCount(shape.slice(1)) * BYTES_PER_VALUE[type as FloatType];
    return readBytes(path, offset + from * rowBytes, (to - from) * rowBytes);
  }

  async rows(name: string, from = 0, to = this.place(name).shape[0]): Promise<Float32Array> {
    return this.reader(name)(from, to);
  }

  private async storedRows(name: string, shape: number[], from: number, to: number): Promise<Float32Array> {
    const values = toFloats(await this.rawRows(name, from, to), this.tensors.get(name)!.type as FloatType);
    const module = name.replace(/\.weight$/, "");
    const [down, up] = [`${module}.lora_A.weight`, `${module}.lora_B.weight`];
    if (!this.adapter || !(this.has(down) || this.has(up))) return values;
    const [rank] = this.place(down, [-1, shape[1]]).shape;
    this.place(up, [shape[0], rank]);
    const scale = loraScale(this.adapter, module, rank);
    const scaled = (await this.rows(up, from, to)).map((value) => value * scale);
    return addProduct(values, scaled, await this.rows(down), rank);
  }
}
