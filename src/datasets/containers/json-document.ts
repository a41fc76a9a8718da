import { isObject, normalKey } from "../formats/fields";
import { RowError } from "../row-error";
import type { ByteSource } from "./byte-source";
import { brokenRecord, type JsonDocument, type RawRecord } from "./container";
import { ValueCutter } from "./json-values";
import { parseRecord } from "./parse-record";

const [NEWLINE, QUOTE, COLON, BACKSLASH] = Buffer.from('\n":\\');
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from("{}[]");
const OUTLINE_BYTES = 4 * 2 ** 20;
const LONGEST_KEY = 1000;

export function jsonDocument(source: ByteSource, sharesLines: boolean): JsonDocument {
  return {
    outline: () => outlineOf(source),
    valuesAt: (paths) => ({
      seekable: source.offset !== null,
      unit: "line",
      sharesLines,
      async *batches() {
        const seeker = new ValueSeeker(paths, source.offset ?? 0);
        for await (const chunk of source.chunks()) yield seeker.feed(chunk);
        yield seeker.end();
      },
    }),
  };
}

async function outlineOf(source: ByteSource): Promise<Record<string, unknown> | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.chunks())
    if ((size += chunks[chunks.push(chunk) - 1].length) >= OUTLINE_BYTES) break;
  const start = Buffer.concat(chunks);
  // What comes before a broken row still shows where the rows are.
  for (let length = size; length > 0; length >>= 1) {
    const closed = closedOff(start.toString("latin1", 0, length));
    if (closed === undefined) return undefined;
    try {
      const value = parseRecord({ bytes: Buffer.from(closed, "latin1"), offset: 0, line: 1 });
      return isObject(value) ? value : undefined;
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
    }
  }
}

/** The start of a JSON text, made whole at its last complete value; undefined if a second value follows the first. */
function closedOff(text: string): string | undefined {
  let closers = "";
  let whole = { end: 0, closers };
  for (let at = 0, inString = false; at < text.length; at++) {
    const char = text[at];
    if (char === '"') inString = !inString;
    else if (inString) at += Number(char === "\\");
    else if (char === "{" || char === "[") closers = (char === "{" ? "}" : "]") + closers;
    else if (char === ",") whole = { end: at, closers };
    else if (char === "}" || char === "]") {
      whole = { end: at + 1, closers: (closers = closers.slice(1)) };
      if (!closers) return text.slice(at + 1).trim() ? undefined : text;
    }
  }
  return text.slice(0, whole.end) + whole.closers;
}

/** Follows the keys of a JSON text, and hands what lies at one of the paths to a ValueCutter. */
class ValueSeeker {
  /** For each open object its current key, and null for each open array. */
  private readonly keys: (string | null)[] = [];
  private readonly paths: string[][];
  private line = 1;
  private lineOffset = 0;
  private inString = false;
  private isEscaped = false;
  private lastString: number[] = [];
  private cutting?: { cutter: ValueCutter; keys: string[] };

  constructor(
    paths: string[][],
    private offset: number,
  ) {
    this.paths = paths.map((path) => path.map(normalKey));
  }

  feed(chunk: Buffer): RawRecord[] {
    const batch: RawRecord[] = [];
    for (let at = 0; at < chunk.length;) {
      if (!this.cutting) {
        at = this.seek(chunk, at);
        continue;
      }
      const { cutter, keys } = this.cutting;
      for (const record of cutter.feed(chunk.subarray(at))) batch.push({ ...record, keys });
      if (cutter.endedAt === undefined) break;
      at += cutter.endedAt;
      this.line = cutter.line;
      this.cutting = undefined;
    }
    this.offset += chunk.length;
    return batch;
  }

  end(): RawRecord[] {
    if (this.cutting) return this.cutting.cutter.end();
    const mayHoldMore = this.keys.length > 0 && this.paths.some((path) => path.includes("*"));
    return mayHoldMore ? [brokenRecord("the file is cut off: its object is never closed", this.line)] : [];
  }

  /** Reads on to where a wanted value starts, or to the chunk's end. */
  private seek(chunk: Buffer, at: number): number {
    for (; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte === NEWLINE)
        [this.line, this.lineOffset, this.inString] = [this.line + 1, this.offset + at + 1, false];
      else if (this.inString) {
        this.inString = this.isEscaped || byte !== QUOTE;
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
        if (this.inString && this.lastString.length < LONGEST_KEY) this.lastString.push(byte);
      } else if (byte === QUOTE) [this.inString, this.lastString] = [true, []];
      else if (byte === COLON) this.keys[this.keys.length - 1] = keyOf(this.lastString);
      else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) this.keys.pop();
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        const start = this.startCutting(byte === OPEN_BRACKET, at);
        if (start !== undefined) return start;
        this.keys.push(byte === OPEN_BRACE ? "" : null);
      }
    }
    return at;
  }

  private startCutting(isArray: boolean, at: number): number | undefined {
    const here = this.keys.filter((key) => key !== null);
    const path = this.paths.find(
      (path) =>
        path.length === here.length &&
        path.every((key, depth) => key === "*" || key === normalKey(here[depth])),
    );
    if (!path) return undefined;
    const isList = isArray && path.at(-1) !== "*";
    const start = at + Number(isList);
    const { line, lineOffset } = this;
    const cutter = new ValueCutter({
      offset: this.offset + start,
      line,
      lineOffset,
      within: isList ? "wrapped" : "one",
    });
    const isNamed = this.paths.length === 1;
    this.cutting = {
      cutter,
      keys: here.filter((_, depth) => path[depth] === "*" || (!isNamed && depth === here.length - 1)),
    };
    return start;
  }
}

function keyOf(bytes: number[]): string {
  const text = Buffer.from(bytes).toString();
  try {
    return JSON.parse(`"${text}"`);
  } catch {
    return text;
  }
}
