import { InputError } from "../../support/errors";
import { type AdapterConfig, addProduct, loraScale } from "./lora";
import {
  BYTES_PER_VALUE,
  type FloatType,
  isFloatType,
  readBytes,
  type TensorPlace,
  toFloats,
  valueCount,
} from "./tensor";
import type { TensorTable } from "./tensor-files";

/** A checkpoint's tensors, read a few rows at a time, with any LoRA adapter merged in. */
export class Weights {
  constructor(
    private readonly sourceName: string,
    private readonly tensors: TensorTable,
    private readonly adapter?: AdapterConfig,
  ) {}

  has(name: string): boolean {
    return this.tensors.has(name);
  }

  /** Throws unless the tensor is there, is of floats and has the expected sizes; -1 allows any size. */
  place(name: string, expected?: number[]): TensorPlace & { type: FloatType } {
    const place = this.tensors.get(name);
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
    return { ...place, type };
  }

  /** Rows `from` up to `to` as the file holds them. */
  async rawRows(name: string, from: number, to: number): Promise<Uint8Array> {
    const { path, offset, type, shape } = this.place(name);
    const rowBytes = valueCount(shape.slice(1)) * BYTES_PER_VALUE[type];
    return readBytes(path, offset + from * rowBytes, (to - from) * rowBytes);
  }

  async rows(name: string, from = 0, to = this.place(name).shape[0]): Promise<Float32Array> {
    const { type, shape } = this.place(name);
    const values = toFloats(await this.rawRows(name, from, to), type);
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
