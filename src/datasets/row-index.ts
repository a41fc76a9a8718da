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
import type { Row } from "./types";

/** Reads any row from disk at once. It keeps 16 bytes for each row; rows can be read while it still grows. */
export class RowIndex {
  isComplete = false;
  private readonly offsets = new Column(Float64Array);
  private readonly lengths = new Column(Uint32Array);
  private readonly lines = new Column(Uint32Array);
  private readonly problems = new Map<number, string>();
  /** In a folder: each file, and its first row. */
  private readonly parts: { from: number; part: Part }[] = [];
  private spooled = 0;

  private constructor(
    readonly dataset: Dataset,
    /** The dataset's own file, or the spool. */
    private readonly file: FileHandle | undefined,
    /** A spool that could not be unlinked at once. */
    private readonly leftover?: WritablePath,
  ) {}

  /** Rows that cannot be read back from their own file (compressed, UTF-16, tables) are spooled as JSON. */
  static async open(dataset: Dataset): Promise<RowIndex> {
    // On Windows, a file that is held open cannot be replaced by an editor or an export.
    if (dataset.container.seekable)
      return new RowIndex(dataset, process.platform === "win32" ? undefined : await openToRead(dataset.path));
    await mkdir(homePath("cache"), { recursive: true });
    const path = homePath("cache", `${randomUUID()}.spool`);
    const spool = await openToWrite(path, "a+");
    // Without a name it goes away with the handle, even after a crash. Windows may refuse while a scanner holds it.
    const leftover = await unlink(path).then(
      () => undefined,
      () => path,
    );
    return new RowIndex(dataset, spool, leftover);
  }

  get size(): number {
    return this.offsets.length;
  }

  async build(job: Job, onGrow: () => void = () => undefined): Promise<void> {
    const { container } = this.dataset;
    for await (const batch of container.batches()) {
      await checkpoint(job);
      const part = batch[0]?.part;
      if (part && part !== this.parts.at(-1)?.part) this.parts.push({ from: this.size, part });
      const { seekable } = part ?? container;
      if (!seekable) await this.file!.appendFile(Buffer.concat(batch.map((record) => record.bytes)));
      for (const { bytes, offset, line, problem } of batch) {
        if (problem) this.problems.set(this.size, problem);
        this.offsets.push(seekable ? offset : this.spooled);
        this.lengths.push(bytes.length);
        this.lines.push(line);
        if (!seekable) this.spooled += bytes.length;
      }
      onGrow();
    }
    this.isComplete = true;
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
    await this.file?.close();
    if (this.leftover) await rm(this.leftover, { force: true, recursive: true, maxRetries: 10 });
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
    const held = part?.seekable ? undefined : this.file;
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
