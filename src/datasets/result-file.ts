import { createReadStream } from "node:fs";
import { appendFile, type FileHandle, open, rm, stat, truncate, utimes } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { causeOf, errorCode, InputError, RunError } from "../support/errors";
import { lockFile } from "../support/file-lock";
import { refuseNewerVersion } from "../support/format-version";
import { asNumberKey, fingerprint } from "../support/hash";
import { homePath } from "../support/paths";
import type { RawRecord } from "./containers/container";
import { cutLines } from "./containers/json-lines";

export const RESULT_VERSION = 1;

/** What every line of a result file carries beside the result itself. */
export interface ResultStamp {
  version: number;
  row: number;
  /** Which attempt of the row, where it has several. */
  attempt?: number;
  /** Fingerprints of the row's content, and of the model and settings. */
  key: string;
  run: string;
}

/** The lines of a result file from `start` on, each with its place. A torn or damaged line is passed over. */
export async function* readResults<T>(path: string, start = 0): AsyncIterable<[T & ResultStamp, RawRecord]> {
  try {
    for await (const batch of cutLines(createReadStream(path, { start, highWaterMark: 2 ** 20 }), start)) {
      for (const record of batch) {
        const line = parseResult<T>(record.bytes, path);
        if (line) yield [line, record];
      }
    }
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw error;
  }
}

export function parseResult<T>(bytes: Buffer, path: string): (T & ResultStamp) | undefined {
  let line;
  try {
    line = JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
  refuseNewerVersion(line?.version, RESULT_VERSION, path);
  return typeof line?.key === "string" && typeof line.run === "string" ? line : undefined;
}

/**
 * Writes a run's results in input order, taking over what an earlier run left. While the old lines match row
 * for row they stay in place. From the first difference on they move to `PATH.earlier` and are found by their
 * content, so editing or reordering rows costs only the rows that changed.
 */
export class ResultFile {
  private inPlace?: AsyncIterator<[ResultStamp, RawRecord]>;
  private keptBytes = 0;
  private earlier?: { file: FileHandle; places: Map<number, [offset: number, length: number]> };
  private unwritten = "";
  private flushedAt = Date.now();

  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
    private readonly sizeAtStart: number,
    private readonly release: () => Promise<void>,
  ) {
    this.inPlace = readResults(path)[Symbol.asyncIterator]();
  }

  static async open(path: string): Promise<ResultFile> {
    const release = await writing(path, () => lockFile(path));
    try {
      await refuseOtherContent(path);
      const file = await writing(path, () => open(path, "a+"));
      // A view shows the file that was run last, even when every result in it is taken over as it stands.
      await utimes(path, new Date(), new Date()).catch(() => undefined);
      return new ResultFile(path, file, (await file.stat()).size, release);
    } catch (error) {
      await release();
      throw error;
    }
  }

  /** Call for each result in input order. A line that is still `inPlace` must not be appended again. */
  async earlierResult<T>(
    stamp: ResultStamp,
  ): Promise<{ line: T & ResultStamp; inPlace: boolean } | undefined> {
    if (this.inPlace) {
      const [line, record] = (await this.inPlace.next()).value ?? [];
      const isNext =
        line && record.offset === this.keptBytes && line.row === stamp.row && isSameWork(line, stamp);
      // A line without its newline may be whole, but nothing can be appended after it.
      if (isNext && record.offset + record.bytes.length < this.sizeAtStart) {
        this.keptBytes = record.offset + record.bytes.length + 1;
        return { line, inPlace: true };
      }
      await this.setRestAside();
    }
    const [offset, length] = this.earlier?.places.get(slotOf(stamp)) ?? [];
    if (!length) return undefined;
    const line = parseResult<T>(
      (await this.earlier!.file.read(Buffer.alloc(length), 0, length, offset)).buffer,
      this.path,
    );
    return line && isSameWork(line, stamp) ? { line: { ...line, ...stamp }, inPlace: false } : undefined;
  }

  async append(line: ResultStamp): Promise<void> {
    this.unwritten += `${JSON.stringify(line)}\n`;
    if (this.unwritten.length > 2 ** 18 || Date.now() - this.flushedAt > 200) await this.flush();
  }

  /** An unfinished run keeps the lines that it set aside, for the next one. */
  async close(isFinished: boolean): Promise<void> {
    try {
      await this.inPlace?.return?.();
      await this.flush();
      if (isFinished && this.inPlace) await truncate(this.path, this.keptBytes);
      await this.earlier?.file.close();
      if (isFinished) await rm(`${this.path}.earlier`, { force: true });
    } finally {
      await Promise.allSettled([this.file.close(), this.earlier?.file.close()]);
      await this.release();
    }
  }

  private async flush(): Promise<void> {
    const text = this.unwritten;
    this.unwritten = "";
    this.flushedAt = Date.now();
    if (text) await writing(this.path, () => this.file.appendFile(text));
  }

  private async setRestAside(): Promise<void> {
    await this.inPlace?.return?.();
    this.inPlace = undefined;
    const aside = `${this.path}.earlier`;
    await writing(aside, async () => {
      if (this.sizeAtStart === this.keptBytes) return;
      await appendFile(aside, "\n");
      for await (const chunk of createReadStream(this.path, {
        start: this.keptBytes,
        highWaterMark: 2 ** 20,
      }))
        await appendFile(aside, chunk);
      await truncate(this.path, this.keptBytes);
    });
    const places = new Map<number, [number, number]>();
    for await (const [line, { offset, bytes }] of readResults(aside))
      places.set(slotOf(line), [offset, bytes.length]);
    if (places.size > 0) this.earlier = { file: await open(aside), places };
  }
}

/** Damage is mended by the run, but a file with no result in it is somebody's own. */
async function refuseOtherContent(path: string): Promise<void> {
  const size = (await stat(path).catch(() => undefined))?.size ?? 0;
  if (size === 0 || path.startsWith(homePath("cache"))) return;
  const head = await text(createReadStream(path, { end: 2 ** 20 }));
  const version = /^\{"version":(\d+),"row":/m.exec(head)?.[1];
  refuseNewerVersion(Number(version), RESULT_VERSION, path);
  // A run that was killed at once may have left less than a whole stamp.
  if (version || `{"version":${RESULT_VERSION},"row":`.startsWith(head.trim())) return;
  throw new InputError(`${path} exists and holds no Misstep results. Move it away, or name another file.`);
}

function isSameWork(a: ResultStamp, b: ResultStamp): boolean {
  return a.key === b.key && a.run === b.run && a.attempt === b.attempt;
}

/** A clash is caught by `isSameWork`. */
function slotOf({ key, run, attempt }: ResultStamp): number {
  return asNumberKey(fingerprint(key, run, String(attempt)));
}

async function writing<T>(path: string, write: () => Promise<T>): Promise<T> {
  try {
    return await write();
  } catch (error) {
    if (error instanceof RunError) throw error;
    throw new RunError(`Cannot write ${path}: ${causeOf(error)}.`, { cause: error });
  }
}
