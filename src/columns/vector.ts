import { detached } from "../support/words";
import type { Value, Values } from "./types";

const [NULL, FALSE, TRUE, NUMBER, TEXT] = [0, 1, 2, 3, 4];

export interface StoredVector {
  kinds: Uint8Array;
  numbers: Float64Array;
  texts: string[];
}

/** A column's values in typed arrays: a byte for a boolean, nine for anything else, and each distinct text once. */
export class Vector implements Values {
  length = 0;
  isComplete = false;
  private kinds: Uint8Array = new Uint8Array(0);
  private numbers: Float64Array = new Float64Array(0);
  private texts: string[] = [];
  private codes?: Map<string, number>;

  static from({ kinds, numbers, texts }: StoredVector): Vector {
    return Object.assign(new Vector(), { kinds, numbers, texts, length: kinds.length, isComplete: true });
  }

  get stored(): StoredVector {
    const { length, texts } = this;
    return { kinds: this.kinds.subarray(0, length), numbers: this.numbers.subarray(0, length), texts };
  }

  get(index: number): Value {
    const kind = this.kinds[index];
    if (kind === NUMBER) return this.numbers[index];
    if (kind === TEXT) return this.texts[this.numbers[index]];
    return kind === TRUE ? true : kind === FALSE ? false : null;
  }

  set(index: number, value: Value): void {
    if (index >= this.kinds.length) this.kinds = grown(this.kinds, index, Uint8Array);
    if (index >= this.length) this.length = index + 1;
    if (value === null || typeof value === "boolean") {
      this.kinds[index] = value === null ? NULL : value ? TRUE : FALSE;
      return;
    }
    if (index >= this.numbers.length) this.numbers = grown(this.numbers, index, Float64Array);
    this.kinds[index] = typeof value === "number" ? NUMBER : TEXT;
    this.numbers[index] = typeof value === "number" ? value : this.codeOf(value);
  }

  complete(): void {
    this.isComplete = true;
    this.codes = undefined;
  }

  private codeOf(text: string): number {
    this.codes ??= new Map(this.texts.map((each, code) => [each, code]));
    let code = this.codes.get(text);
    if (code === undefined) this.codes.set((text = detached(text)), (code = this.texts.push(text) - 1));
    return code;
  }
}

function grown<T extends Uint8Array | Float64Array>(
  old: T,
  index: number,
  kind: new (length: number) => T,
): T {
  const larger = new kind(Math.max(64, Math.ceil(index * 1.5)));
  larger.set(old);
  return larger;
}

/** Null for anything that is not a finite number or a boolean. */
export function numberOf(value: Value): number | null {
  if (typeof value === "boolean") return Number(value);
  return typeof value === "number" && Number.isFinite(value) ? value : null;
}

export const withNumbers = (samples: number[], values: Values): number[] =>
  samples.filter((at) => numberOf(values.get(at)) !== null);
