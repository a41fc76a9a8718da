import { brokenRecord, type RawRecord } from "./container";
import { RecordBuffer } from "./record-buffer";

const [NEWLINE, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = Buffer.from('\n ",:\\');
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from("{}[]");

export interface ValuesLayout {
  /** Where the first chunk starts in the file, and on which line. */
  offset: number;
  line: number;
  lineOffset?: number;
  /**
   * "array": the chunks start just inside a `[`. "wrapped": the same, and what follows its `]` is not rows.
   * "one": they start at an object or array, which is the only row.
   */
  within: "nothing" | "array" | "wrapped" | "one";
}

/** Cuts out the items of a JSON array, or values written one after another, without parsing them. */
export async function* cutValues(
  chunks: AsyncIterable<Buffer>,
  layout: ValuesLayout,
): AsyncIterable<RawRecord[]> {
  const cutter = new ValueCutter(layout);
  for await (const chunk of chunks) yield cutter.feed(chunk);
  yield cutter.end();
}

export class ValueCutter {
  /** Where it stopped in the last chunk, once a wrapped array or the one value has ended. */
  endedAt?: number;
  line: number;
  private isArrayClosed = false;
  private readonly pending = new RecordBuffer();
  private offset: number;
  private lineOffset: number;
  /** The record being read: none while `line` is 0. */
  private record = { line: 0, column: 0 };
  private depth = 0;
  private inString = false;
  private isEscaped = false;
  private previous = 0;

  constructor(private readonly layout: ValuesLayout) {
    this.offset = layout.offset;
    this.lineOffset = layout.lineOffset ?? 0;
    this.line = layout.line;
  }

  feed(chunk: Buffer): RawRecord[] {
    const batch: RawRecord[] = [];
    let start = 0;
    const cut = (end: number): void => {
      batch.push(this.pending.finish(chunk.subarray(start, end), this.offset + end, this.record.line));
      this.record.line = this.depth = 0;
    };
    for (let at = 0; at < chunk.length; at++) {
      if (this.inString && (at = this.skipString(chunk, at)) === chunk.length) break;
      const byte = chunk[at];
      if (byte === NEWLINE) {
        // JSON strings hold no raw newline, so a stray quote spoils its own line only.
        this.inString = false;
        if (this.record.line && this.depth === 0) cut(at);
        this.line++;
        this.lineOffset = this.offset + at + 1;
        continue;
      }
      if (byte <= SPACE) continue;
      const column = this.offset + at - this.lineOffset;
      const opens = byte === OPEN_BRACE || byte === OPEN_BRACKET;
      const isBetween = this.depth === 0 && (byte === COMMA || byte === CLOSE_BRACKET);
      if (this.record.line && (isBetween || (opens && this.startsNextRecord(column)))) cut(at);
      if (isBetween) {
        this.isArrayClosed ||= byte === CLOSE_BRACKET;
        if (this.isArrayClosed && this.layout.within === "wrapped") {
          this.endedAt = at + 1;
          break;
        }
        continue;
      }
      if (!this.record.line) {
        this.record = { line: this.line, column };
        start = at;
      }
      this.previous = byte;
      if (byte === QUOTE) this.inString = !this.inString;
      else if (opens) this.depth++;
      else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --this.depth <= 0) {
        cut(at + 1);
        if (this.layout.within !== "one") continue;
        this.endedAt = at + 1;
        break;
      }
    }
    if (this.record.line) this.pending.add(chunk.subarray(start));
    this.offset += chunk.length;
    return batch;
  }

  end(): RawRecord[] {
    if (this.record.line) return [this.pending.finish(Buffer.alloc(0), this.offset, this.record.line)];
    const isCutOff = this.layout.within !== "nothing" && !this.isArrayClosed;
    return isCutOff ? [brokenRecord("the file is cut off: its array is never closed", this.line)] : [];
  }

  /** A bracket where the current record began means that it never closed: the fault stays in that one row. */
  private startsNextRecord(column: number): boolean {
    if (this.depth === 0) return true;
    if (this.layout.within === "one") return false;
    if (column !== this.record.column || this.line === this.record.line) return false;
    return column > 0 || ![OPEN_BRACKET, COMMA, COLON].includes(this.previous);
  }

  /** The position of the closing quote, of a newline, or of the chunk's end. */
  private skipString(chunk: Buffer, at: number): number {
    if (this.isEscaped) at++;
    while (at < chunk.length) {
      const byte = chunk[at];
      if (byte === QUOTE || byte === NEWLINE) break;
      at += byte === BACKSLASH ? 2 : 1;
    }
    this.isEscaped = at > chunk.length;
    return Math.min(at, chunk.length);
  }
}
