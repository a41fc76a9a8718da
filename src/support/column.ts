type NumberArray = Float64Array | Float32Array | Uint32Array | Int32Array | Uint8Array;

/** A growing list of numbers in a typed array: millions of rows cost a few bytes each, and no garbage. */
export class Column {
  length = 0;
  private values: NumberArray;

  constructor(private readonly kind: new (length: number) => NumberArray) {
    this.values = new kind(1024);
  }

  get(index: number): number {
    return this.values[index];
  }

  /** The numbers themselves, for a tight loop. It holds only until the column grows. */
  view(): NumberArray {
    return this.values.subarray(0, this.length);
  }

  set(index: number, value: number): void {
    if (index >= this.values.length) {
      const larger = new this.kind(index * 2);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[index] = value;
    this.length = Math.max(this.length, index + 1);
  }

  push(value: number): void {
    this.set(this.length, value);
  }
}
