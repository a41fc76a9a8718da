import { randomUUID } from "node:crypto";
import { closeSync, mkdirSync, readSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Column } from "../support/column";
import { openNameless, writeToDescriptor } from "../support/disk";
import { causeOf, RunError } from "../support/errors";

const WRITE_BYTES = 2 ** 20;

/**
 * Numbered records in a scratch file, at eight bytes of memory each. The file lies beside an output, since the
 * system's temporary folder may itself be memory. It has no name, so not even a killed run leaves it behind.
 */
export class Spool {
  private readonly file: number;
  private readonly ends = new Column(Float64Array);
  private readonly unwritten = Buffer.allocUnsafe(WRITE_BYTES);
  private waiting = 0;

  constructor(private readonly output: string) {
    const path = `${resolve(output)}.${randomUUID().slice(0, 8)}.partial`;
    this.file = this.writing(() => {
      mkdirSync(dirname(path), { recursive: true });
      return openNameless(path);
    });
  }

  get length(): number {
    return this.ends.length;
  }

  /** Adds one record, made of these parts, and gives its number. */
  add(...parts: ArrayBufferView[]): number {
    let end = this.startOf(this.length);
    for (const { buffer, byteOffset, byteLength } of parts) {
      const bytes = new Uint8Array(buffer, byteOffset, byteLength);
      if (this.waiting + byteLength > WRITE_BYTES) this.flush();
      if (byteLength > WRITE_BYTES) this.writing(() => writeToDescriptor(this.file, bytes));
      else {
        this.unwritten.set(bytes, this.waiting);
        this.waiting += byteLength;
      }
      end += byteLength;
    }
    this.ends.push(end);
    return this.length - 1;
  }

  addJson(value: unknown): number {
    return this.add(Buffer.from(JSON.stringify(value)));
  }

  /** The bytes are the caller's own, and aligned for any typed array. */
  read(record: number): Buffer {
    if (this.waiting > 0) this.flush();
    const start = this.startOf(record);
    const bytes = Buffer.allocUnsafe(this.ends.get(record) - start);
    if (readSync(this.file, bytes, 0, bytes.length, start) < bytes.length)
      throw new RunError(`The scratch file beside ${this.output} was cut short.`);
    return bytes;
  }

  readJson<T>(record: number): T {
    return JSON.parse(this.read(record).toString());
  }

  close(): void {
    closeSync(this.file);
  }

  private startOf(record: number): number {
    return record === 0 ? 0 : this.ends.get(record - 1);
  }

  private flush(): void {
    this.writing(() => writeToDescriptor(this.file, this.unwritten.subarray(0, this.waiting)));
    this.waiting = 0;
  }

  private writing<T>(write: () => T): T {
    try {
      return write();
    } catch (error) {
      throw new RunError(`Cannot write beside ${this.output}: ${causeOf(error)}`, { cause: error });
    }
  }
}

export async function withSpool<T>(output: string, work: (spool: Spool) => Promise<T>): Promise<T> {
  const spool = new Spool(output);
  try {
    return await work(spool);
  } finally {
    spool.close();
  }
}
