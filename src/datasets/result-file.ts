import { createReadStream } from "node:fs";
import { type FileHandle, stat } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { openToWrite, touch, truncate } from "../support/disk";
import { causeOf, InputError, RunError } from "../support/errors";
import { lockFile } from "../support/file-lock";
import { refuseNewerVersion } from "../support/format-version";
import { suffixed, type WritablePath } from "../support/writable-path";
import type { RawRecord } from "./containers/container";
import { appendRest, type Earlier, EarlierResults } from "./earlier-results";
import { readResults, RESULT_VERSION, type ResultStamp } from "./result-lines";

export { parseResult, readResults } from "./result-lines";

/**
 * Writes a run's results in input order, taking over what an earlier run left. While the old lines match row
 * for row they stay in place. From the first difference on they move to `PATH.earlier` and are found by their
 * content, so editing or reordering rows costs only the rows that changed.
 */
export class ResultFile {
  private inPlace?: AsyncIterator<[ResultStamp, RawRecord]>;
  private keptBytes = 0;
  private earlier?: EarlierResults;
  private unwritten = "";
  private flushedAt = Date.now();

  private constructor(
    private readonly path: WritablePath,
    private readonly file: FileHandle,
    private readonly sizeAtStart: number,
    private readonly release: () => Promise<void>,
    private readonly keptPath?: WritablePath,
  ) {
    this.inPlace = readResults(path)[Symbol.asyncIterator]();
  }

  /** With `keptPath`, no line is ever dropped: those that this run does not take over go there. */
  static async open(path: WritablePath, keptPath?: WritablePath): Promise<ResultFile> {
    const release = await writing(path, () => lockFile(path));
    try {
      for (const each of keptPath ? [path, keptPath] : [path]) await refuseOtherContent(each);
      const file = await writing(path, () => openToWrite(path, "a+"));
      // A view shows the file that was run last, even when every result in it is taken over as it stands.
      await touch(path).catch(() => undefined);
      return new ResultFile(path, file, (await file.stat()).size, release, keptPath);
    } catch (error) {
      await release();
      throw error;
    }
  }

  /** Call for each result in input order. A line that is still `inPlace` must not be appended again. */
  async earlierResult<T>(
    stamp: ResultStamp,
    isOfUse: (line: T & ResultStamp) => boolean,
    hasFailed: (line: T & ResultStamp) => unknown = () => false,
  ): Promise<(Earlier<T> & { inPlace?: true }) | undefined> {
    if (this.inPlace) {
      const [line, record] = (await this.inPlace.next()).value ?? [];
      const isNext = line && record.offset === this.keptBytes && isSameStamp(line, stamp) && !hasFailed(line);
      // A line without its newline may be whole, but nothing can be appended after it.
      if (isNext && record.offset + record.bytes.length < this.sizeAtStart) {
        this.keptBytes = record.offset + record.bytes.length + 1;
        return { line, inPlace: true, use: () => undefined };
      }
      await this.setRestAside();
    }
    const found = await this.earlier?.find(stamp, isOfUse);
    return found && hasFailed(found.line) ? undefined : found;
  }

  /** Takes nothing over. */
  startAfresh(): Promise<void> {
    return this.setRestAside();
  }

  async append(line: ResultStamp): Promise<void> {
    this.unwritten += `${JSON.stringify(line)}\n`;
    if (this.unwritten.length > 2 ** 18 || Date.now() - this.flushedAt > 200) await this.flush();
  }

  /** An unfinished run leaves what it set aside for the next one. Gives the number of lines in `keptPath`. */
  async close(isFinished: boolean): Promise<number> {
    try {
      await this.flush();
      if (!isFinished) return 0;
      if (this.inPlace) await this.setRestAside();
      // The old lines go only once the new ones would outlast a power cut.
      if (this.keptPath) await this.file.datasync();
      await this.earlier?.close();
      return (await this.earlier?.settle()) ?? 0;
    } finally {
      await Promise.allSettled([this.inPlace?.return?.(), this.file.close(), this.earlier?.close()]);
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
    const aside = suffixed(this.path, ".earlier");
    this.earlier = await writing(aside, async () => {
      if (this.sizeAtStart > this.keptBytes) {
        await appendRest(this.path, this.keptBytes, aside);
        await truncate(this.path, this.keptBytes);
      }
      return EarlierResults.open(aside, this.keptPath);
    });
  }
}

/** Damage is mended by the run, but a file with no result in it is somebody's own. */
async function refuseOtherContent(path: string): Promise<void> {
  const size = (await stat(path).catch(() => undefined))?.size ?? 0;
  if (size === 0) return;
  const head = await text(createReadStream(path, { end: 2 ** 20 }));
  const version = /^\{"version":(\d+),"row":/m.exec(head)?.[1];
  refuseNewerVersion(Number(version), RESULT_VERSION, path);
  // A run that was killed at once may have left less than a whole stamp.
  if (version || `{"version":${RESULT_VERSION},"row":`.startsWith(head.trim())) return;
  throw new InputError(`${path} exists and holds no Misstep results. Move it away, or name another file.`);
}

function isSameStamp(a: ResultStamp, b: ResultStamp): boolean {
  return a.row === b.row && a.key === b.key && a.run === b.run && a.attempt === b.attempt;
}

async function writing<T>(path: string, write: () => Promise<T>): Promise<T> {
  try {
    return await write();
  } catch (error) {
    if (error instanceof RunError || error instanceof InputError) throw error;
    throw new RunError(`Cannot write ${path}: ${causeOf(error)}.`, { cause: error });
  }
}
