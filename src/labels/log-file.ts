import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { cutLines } from "../datasets/containers/json-lines";
import { companionPath, COMPANIONS, companionsOf } from "../support/companions";
import { openLabelLog, openToRead } from "../support/disk";
import { causeOf, errorCode, InputError, RunError } from "../support/errors";
import { type Entry, parseEntry } from "./entries";

/** Enough to take in the last line's time and labeller: two people's lines on one step end alike. */
const SEAM_BYTES = 2 ** 16;

export function logPathOf(source: string): string {
  return isLogPath(source) ? source : companionPath(source, "labels");
}

export function isLogPath(path: string): boolean {
  return path.toLowerCase().endsWith(COMPANIONS.labels);
}

/** The source's own log, whether or not it exists yet, then those of colleagues, and those of a folder's files. */
export async function logPathsOf(source: string): Promise<string[]> {
  if (isLogPath(source)) return [source];
  const own = logPathOf(source);
  const sent = (await companionsOf(source, "labels")).filter((path) => basename(path) !== basename(own));
  const inside = (await readdir(source).catch(() => [])).filter(isLogPath).sort();
  return [own, ...sent, ...inside.map((name) => join(source, name))];
}

/** Follows one log file as it grows, whoever writes to it. */
export class LogFile {
  damagedLines = 0;
  private offset = 0;
  /** Which file it was, since git writes a new one, and the last bytes read. If both hold, it has only grown. */
  private seam = "";

  constructor(readonly path: string) {}

  /** True after a checkout, a merge or an edit by hand: what was read no longer holds. */
  async wasRewritten(): Promise<boolean> {
    return this.offset > 0 && (await this.seamAt(this.offset)) !== this.seam;
  }

  async *newEntries(): AsyncIterable<Entry[]> {
    const stream = createReadStream(this.path, { start: this.offset, highWaterMark: 2 ** 18 });
    const start = this.offset;
    try {
      for await (const batch of cutLines(stream, start)) {
        const entries: Entry[] = [];
        for (const { bytes, offset } of batch) {
          const entry = parseEntry(bytes.toString(), this.path);
          // An unfinished last line may be another window's write under way: look at it again next time.
          if (entry === "damaged" && offset + bytes.length === start + stream.bytesRead) break;
          if (entry === "damaged") this.damagedLines++;
          else if (entry) entries.push(entry);
          this.offset = Math.max(this.offset, offset + bytes.length);
        }
        yield entries;
      }
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (errorCode(error) !== "ENOENT") throw new RunError(`Cannot read ${this.path}: ${causeOf(error)}.`);
    }
    if (this.offset > start) this.seam = await this.seamAt(this.offset);
  }

  /** One write in append mode, so that two windows never interleave; on the disk when it resolves. */
  async append(entries: Entry[]): Promise<void> {
    try {
      const file = await openLabelLog(this.path);
      try {
        const { size } = await file.stat();
        const isTorn = size > 0 && (await file.read(Buffer.alloc(1), 0, 1, size - 1)).buffer[0] !== 0x0a;
        let unwritten = Buffer.from(
          (isTorn ? "\n" : "") + entries.map((entry) => `${JSON.stringify(entry)}\n`).join(""),
        );
        while (unwritten.length > 0)
          unwritten = unwritten.subarray((await file.write(unwritten)).bytesWritten);
        await file.datasync();
      } finally {
        await file.close();
      }
    } catch (error) {
      throw new RunError(`Cannot write ${this.path}: ${causeOf(error)}.`, {
        cause: error,
      });
    }
  }

  private async seamAt(offset: number): Promise<string> {
    const file = await openToRead(this.path).catch(() => undefined);
    try {
      const length = Math.min(offset, SEAM_BYTES);
      const read = await file?.read(Buffer.alloc(length), 0, length, offset - length);
      return `${(await file?.stat())?.ino} ${read?.buffer.toString("latin1")}`;
    } finally {
      await file?.close();
    }
  }
}
