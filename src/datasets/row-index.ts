import { randomUUID } from "node:crypto";
import { type FileHandle, mkdir, open, unlink } from "node:fs/promises";
import { Column } from "../support/column";
import { checkpoint, type Job } from "../support/job";
import { homePath } from "../support/paths";
import type { RawRecord } from "./containers/container";
import type { Dataset } from "./open";
import type { Row } from "./types";

/** Reads any row from disk at once. It keeps 16 bytes for each row; rows can be read while it still grows. */
export class RowIndex {
  isComplete = false;
  private readonly offsets = new Column(Float64Array);
  private readonly lengths = new Column(Uint32Array);
  private readonly lines = new Column(Uint32Array);
  private readonly problems = new Map<number, string>();
  private spooled = 0;

  private constructor(
    readonly dataset: Dataset,
    private readonly file: FileHandle,
  ) {}

  /** Rows that cannot be read back from their own file (gzip, UTF-16, CSV, Parquet) are spooled as JSON. */
  static async open(dataset: Dataset): Promise<RowIndex> {
    if (dataset.container.seekable) return new RowIndex(dataset, await open(dataset.path));
    await mkdir(homePath("cache"), { recursive: true });
    const path = homePath("cache", `${randomUUID()}.spool`);
    const spool = await open(path, "a+");
    // Without a name it goes away with the handle, even after a crash.
    await unlink(path);
    return new RowIndex(dataset, spool);
  }

  get size(): number {
    return this.offsets.length;
  }

  async build(job: Job, onGrow: () => void = () => undefined): Promise<void> {
    const { container } = this.dataset;
    for await (const batch of container.batches()) {
      await checkpoint(job);
      if (!container.seekable) await this.file.appendFile(Buffer.concat(batch.map((record) => record.bytes)));
      for (const { bytes, offset, line, problem } of batch) {
        if (problem) this.problems.set(this.size, problem);
        this.offsets.push(container.seekable ? offset : this.spooled);
        this.lengths.push(bytes.length);
        this.lines.push(line);
        this.spooled += bytes.length;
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

  close(): Promise<void> {
    return this.file.close();
  }

  private async record(row: number): Promise<RawRecord> {
    if (!(row >= 0 && row < this.size)) throw new RangeError(`There is no row ${row + 1}.`);
    const [offset, length] = [this.offsets.get(row), this.lengths.get(row)];
    const { buffer, bytesRead } = await this.file.read(Buffer.allocUnsafe(length), 0, length, offset);
    return {
      bytes: buffer.subarray(0, bytesRead),
      offset,
      line: this.lineOf(row),
      problem: this.problems.get(row),
    };
  }
}
