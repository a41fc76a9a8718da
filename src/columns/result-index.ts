import { parseResult, readResults, type ResultStamp } from "../datasets/result-lines";
import { Column as Numbers } from "../support/column";
import { openToRead } from "../support/disk";
import { asNumberKey } from "../support/hash";
import { type Job, pacer } from "../support/job";
import { NumberIndex } from "../support/number-index";
import type { SidecarColumn, Value } from "./types";
import { Vector } from "./vector";

/** Follows a result file as it grows. A line is found by its row's content, so a changed row simply has none. */
export class ResultIndex {
  /** The model that the last line names. */
  model: string | null = null;
  private readonly slots = new NumberIndex();
  private readonly starts = new Numbers(Float64Array);
  private readonly lengths = new Numbers(Uint32Array);
  private readonly vectors: Map<string, Vector>;
  private last = { start: 0, end: 0, text: "" };

  constructor(
    readonly path: string,
    private readonly columns: SidecarColumn[],
  ) {
    this.vectors = new Map(columns.map(({ name }) => [name, new Vector()]));
  }

  /** A new run cuts the file where its results start to differ. */
  async wasRewritten(): Promise<boolean> {
    const { start, end, text } = this.last;
    return end > 0 && !(await this.bytes(start, end - start)).toString("latin1").startsWith(text);
  }

  /** True if there were new lines. */
  async readMore(job: Job): Promise<boolean> {
    const before = this.last;
    const pace = pacer(job);
    for await (const [line, { offset, bytes }] of readResults<{ model?: string }>(this.path, before.end)) {
      this.last = { start: offset, end: offset + bytes.length, text: bytes.toString("latin1", 0, 120) };
      const slot = this.slots.add(keyOf(asNumberKey(line.key), line.attempt));
      this.starts.set(slot, offset);
      this.lengths.set(slot, bytes.length);
      this.model = line.model ?? this.model;
      for (const { name, ofLine } of this.columns)
        this.vectors.get(name)!.set(slot, "error" in line ? null : ofLine(line as never));
      await pace();
    }
    return this.last !== before;
  }

  /** `content` is the row's `content_key`. */
  valueOf(name: string, content: number, sample: number): Value {
    const slot = this.slotOf(content, sample);
    return slot === undefined ? null : (this.vectors.get(name)?.get(slot) ?? null);
  }

  async lineOf<Line>(contentKey: string, sample: number): Promise<(Line & ResultStamp) | undefined> {
    const slot = this.slotOf(asNumberKey(contentKey), sample);
    if (slot === undefined) return undefined;
    const line = parseResult<Line>(
      await this.bytes(this.starts.get(slot), this.lengths.get(slot)),
      this.path,
    );
    return line?.key === contentKey ? line : undefined;
  }

  /** A line that names no sample is about its whole row: one solution, or a pair. */
  private slotOf(content: number, sample: number): number | undefined {
    return this.slots.get(keyOf(content)) ?? this.slots.get(keyOf(content, sample));
  }

  private async bytes(start: number, length: number): Promise<Buffer> {
    const file = await openToRead(this.path).catch(() => undefined);
    try {
      const read = await file?.read(Buffer.allocUnsafe(length), 0, length, start);
      return read?.buffer.subarray(0, read.bytesRead) ?? Buffer.alloc(0);
    } finally {
      await file?.close();
    }
  }
}

/** The step is a large prime, so that the samples of a pool do not crowd one end of the hash table. */
const keyOf = (content: number, sample = -1): number => content + (sample + 1) * 1_000_003;
