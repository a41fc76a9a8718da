import { randomUUID } from "node:crypto";
import { type FileHandle, mkdir } from "node:fs/promises";
import { Column } from "../support/column";
import { openToRead, openToWrite, rm, unlink } from "../support/disk";
import { checkpoint, type Job } from "../support/job";
import { homePath } from "../support/paths";
import type { WritablePath } from "../support/writable-path";
import type { Part, RawRecord } from "./containers/container";
import { placeOf } from "./containers/sample";
import type { Dataset } from "./dataset";
import type { Kept } from "./state";
import type { Row } from "./types";

/** The dataset's own file, or the spool, which the indexes of a growing folder share. */
interface Store {
  file: FileHandle | undefined;
  size: number;
  users: number;
  /** A spool that could not be unlinked at once. */
  leftover?: WritablePath;
}

/** Reads any row from disk at once. It keeps 16 bytes for each row; rows can be read while it still grows. */
export class RowIndex {
  isComplete = false;
  private readonly offsets = new Column(Float64Array);
  private readonly lengths = new Column(Uint32Array);
  private readonly lines = new Column(Uint32Array);
  private readonly problems = new Map<number, string>();
  /** Each file's first row and, in a folder, what its records say of it. */
  private readonly parts: { from: number; part?: Part }[] = [];
  private earlier?: { index: RowIndex; kept: Kept[] };

  private constructor(
    readonly dataset: Dataset,
    private readonly store: Store,
  ) {
    store.users++;
  }

  /**
   * Rows that cannot be read back from their own file (compressed, UTF-16, tables) are spooled as JSON.
   * A folder's files that are unchanged since an earlier index are not read again.
   */
  static async open(dataset: Dataset, earlier?: { index: RowIndex; kept: Kept[] }): Promise<RowIndex> {
    // On Windows, a file that is held open cannot be replaced by an editor or an export.
    if (dataset.container.seekable) {
      const file = process.platform === "win32" ? undefined : await openToRead(dataset.path);
      return new RowIndex(dataset, { file, size: 0, users: 0 });
    }
    if (earlier?.index.isComplete && earlier.kept.some((file) => file && !file.hasGrown))
      return Object.assign(new RowIndex(dataset, earlier.index.store), { earlier });
    await mkdir(homePath("cache"), { recursive: true });
    const path = homePath("cache", `${randomUUID()}.spool`);
    const file = await openToWrite(path, "a+");
    // Without a name it goes away with the handle, even after a crash. Windows may refuse while a scanner holds it.
    const leftover = await unlink(path).then(
      () => undefined,
      () => path,
    );
    return new RowIndex(dataset, { file, size: 0, users: 0, leftover });
  }

  get size(): number {
    return this.offsets.length;
  }

  /** The first row of the file at this place among the dataset's files. */
  firstRowOf(file: number): number {
    return this.parts[file]?.from ?? this.size;
  }

  async build(job: Job, onGrow: () => void = () => undefined): Promise<void> {
    const { container, files } = this.dataset;
    const { earlier, store } = this;
    this.earlier = undefined;
    for (const [at, file] of files.entries()) {
      this.parts.push({ from: this.size });
      const kept = earlier?.kept[at];
      if (kept && !kept.hasGrown) {
        this.copy(earlier.index, kept.at);
        continue;
      }
      for await (const batch of file.batches()) {
        await checkpoint(job);
        const { seekable } = (this.parts[at].part ??= batch[0]?.part) ?? container;
        let next = store.size;
        if (!seekable) {
          const bytes = Buffer.concat(batch.map((record) => record.bytes));
          await store.file!.appendFile(bytes);
          store.size += bytes.length;
        }
        for (const { bytes, offset, line, problem } of batch) {
          this.add(seekable ? offset : next, bytes.length, line, problem);
          next += bytes.length;
        }
        onGrow();
      }
    }
    this.isComplete = true;
    onGrow();
  }

  async read(row: number): Promise<Row> {
    return this.dataset.toRow(await this.record(row), row);
  }

  /** 1-based. */
  lineOf(row: number): number {
    return this.lines.get(row);
  }

  /** "line 3", or in a folder "2.jsonl, line 3". */
  placeOf(row: number): string {
    return placeOf(this.dataset.container, { line: this.lineOf(row), part: this.partOf(row) });
  }

  async close(): Promise<void> {
    const { file, leftover } = this.store;
    if (--this.store.users > 0) return;
    await file?.close();
    if (leftover) await rm(leftover, { force: true, recursive: true, maxRetries: 10 });
  }

  private add(offset: number, length: number, line: number, problem?: string): void {
    if (problem) this.problems.set(this.size, problem);
    this.offsets.push(offset);
    this.lengths.push(length);
    this.lines.push(line);
  }

  private copy(other: RowIndex, file: number): void {
    this.parts.at(-1)!.part = other.parts[file].part;
    for (let row = other.firstRowOf(file); row < other.firstRowOf(file + 1); row++)
      this.add(other.offsets.get(row), other.lengths.get(row), other.lines.get(row), other.problems.get(row));
  }

  private partOf(row: number): Part | undefined {
    return this.parts.findLast(({ from }) => from <= row)?.part;
  }

  async record(row: number): Promise<RawRecord> {
    if (!(row >= 0 && row < this.size)) throw new RangeError(`There is no row ${row + 1}.`);
    const [offset, length] = [this.offsets.get(row), this.lengths.get(row)];
    const part = this.partOf(row);
    const place = { offset, part, line: this.lineOf(row), problem: this.problems.get(row) };
    // A folder may have more files than can be held open.
    const held = part?.seekable ? undefined : this.store.file;
    const file = held ?? (await openToRead((part ?? this.dataset).path).catch(() => undefined));
    if (!file) return { ...place, bytes: Buffer.alloc(0), problem: "the file has gone" };
    try {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, offset);
      return { ...place, bytes: buffer.subarray(0, bytesRead) };
    } finally {
      if (!held) await file.close();
    }
  }
}
