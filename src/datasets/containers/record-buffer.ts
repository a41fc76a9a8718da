import { MAX_ROW_BYTES } from "../limits";
import { brokenRecord, type RawRecord, TOO_LARGE } from "./container";

/** Collects a record that spans chunks, and stops keeping its bytes once it passes the size limit. */
export class RecordBuffer {
  size = 0;
  private parts: Buffer[] = [];

  add(bytes: Buffer): void {
    this.size += bytes.length;
    if (this.size > MAX_ROW_BYTES) this.parts = [];
    else if (bytes.length > 0) this.parts.push(bytes);
  }

  /** Ends the record with `last`, whose end is at `endOffset` in the file. */
  finish(last: Buffer, endOffset: number, line: number): RawRecord {
    if (this.size === 0) return { bytes: last, offset: endOffset - last.length, line };
    this.add(last);
    const { size, parts } = this;
    this.size = 0;
    this.parts = [];
    if (size > MAX_ROW_BYTES) return brokenRecord(TOO_LARGE, line);
    return { bytes: Buffer.concat(parts), offset: endOffset - size, line };
  }
}
