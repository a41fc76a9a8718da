import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { parseResult, readResults } from "../../datasets/result-file";
import { shownFirstError, stands } from "../../scoring/levels";
import { ratingOf, type ScoreLine, SCORES_ENDING } from "../../scoring/score-dataset";
import { mishapOf } from "../../trace/words";
import { Column } from "../../support/column";
import { openToRead } from "../../support/disk";
import { asNumberKey } from "../../support/hash";
import { type Job, pacer } from "../../support/job";
import { NumberIndex } from "../../support/number-index";

/** What sorting and filters need to know of a scored row. */
export interface RowScore {
  /** The lowest of its attempts'; NaN where none has one. */
  score: number;
  /** The model's own, which knows nothing of the gold answer; −1 for none. */
  firstError: number;
  /** Whether a step is shown as an error. */
  isMarked: boolean;
  hasFinding: boolean;
  /** Its one attempt loops or is cut off. */
  hasMishap: boolean;
  answerCorrect: boolean | null;
  /** Of all its attempts: how many answers are graded, and how many of those are right. */
  graded: number;
  right: number;
}

/** The score file beside `source` that was written last, by any model, here or on another machine. */
export async function latestScoreFile(source: string): Promise<string | undefined> {
  const names = await readdir(dirname(source)).catch((): string[] => []);
  const isOwn = (name: string): boolean =>
    name.endsWith(SCORES_ENDING) &&
    name.startsWith(`${basename(source)}.`) &&
    !names.some((other) => other.length > basename(source).length && name.startsWith(`${other}.`));
  const paths = names.filter(isOwn).map((name) => join(dirname(source), name));
  const times = await Promise.all(
    paths.map((path) =>
      stat(path).then(
        ({ mtimeMs }) => mtimeMs,
        () => 0,
      ),
    ),
  );
  return paths[times.indexOf(Math.max(...times))];
}

/** Follows a score file as it grows. Rows are found by their content, so a changed row simply has no score. */
export class ScoreTable {
  model: string | null = null;
  private readonly slots = new NumberIndex();
  private readonly starts = new Column(Float64Array);
  private readonly ends = new Column(Float64Array);
  private readonly scores = new Column(Float64Array);
  private readonly firstErrors = new Column(Int32Array);
  private readonly findings = new Column(Uint8Array);
  private readonly mishaps = new Column(Uint8Array);
  private readonly marks = new Column(Uint8Array);
  private readonly answers = new Column(Int32Array);
  private readonly graded = new Column(Uint32Array);
  private readonly right = new Column(Uint32Array);
  private last = { start: 0, end: 0, text: "" };

  constructor(readonly path: string) {}

  /** A new run cuts the file where its results start to differ. */
  async wasRewritten(): Promise<boolean> {
    return (
      this.last.end > 0 &&
      !(await this.bytes(this.last.start, this.last.end)).toString("latin1").startsWith(this.last.text)
    );
  }

  async readMore(job: Job, onGrow: () => void): Promise<void> {
    const pace = pacer(job);
    for await (const [line, { offset, bytes }] of readResults<ScoreLine>(this.path, this.last.end)) {
      this.last = { start: offset, end: offset + bytes.length, text: bytes.toString("latin1", 0, 100) };
      this.take(line, offset, offset + bytes.length);
      onGrow();
      await pace();
    }
  }

  summaryOf(content: number): RowScore | undefined {
    const slot = this.slots.get(content);
    if (slot === undefined) return undefined;
    const answer = this.answers.get(slot);
    return {
      score: this.scores.get(slot),
      firstError: this.firstErrors.get(slot),
      isMarked: this.marks.get(slot) === 1,
      hasFinding: this.findings.get(slot) === 1,
      hasMishap: this.mishaps.get(slot) === 1,
      answerCorrect: answer < 0 ? null : answer === 1,
      graded: this.graded.get(slot),
      right: this.right.get(slot),
    };
  }

  async linesOf(contentKey: string): Promise<ScoreLine[]> {
    const slot = this.slots.get(asNumberKey(contentKey));
    if (slot === undefined) return [];
    const texts = (await this.bytes(this.starts.get(slot), this.ends.get(slot))).toString().split("\n");
    return texts
      .flatMap((text) => parseResult<ScoreLine>(Buffer.from(text), this.path) ?? [])
      .filter(({ key }) => key === contentKey);
  }

  private take(line: ScoreLine, start: number, end: number): void {
    const slot = this.slots.add(asNumberKey(line.key));
    const isFirst = !line.attempt || slot === this.starts.length;
    if (isFirst) this.starts.set(slot, start);
    this.ends.set(slot, end);
    const record = "error" in line ? undefined : line;
    const score = record?.score ?? NaN;
    this.model = record?.model ?? this.model;
    const verdict = record?.answer_correct ?? null;
    this.graded.set(slot, (isFirst ? 0 : this.graded.get(slot)) + Number(verdict !== null));
    this.right.set(slot, (isFirst ? 0 : this.right.get(slot)) + Number(verdict === true));
    this.mishaps.set(slot, Number(isFirst && mishapOf(record?.trace) !== undefined));
    // A row with several attempts stands for its worst.
    if (!isFirst && !(score < this.scores.get(slot))) return;
    this.scores.set(slot, score);
    this.firstErrors.set(slot, record?.first_error ?? -1);
    this.marks.set(slot, Number(record !== undefined && shownFirstError(ratingOf(record)) >= 0));
    this.findings.set(slot, Number(record?.steps.some((step) => step.findings.some(stands)) ?? false));
    this.answers.set(slot, Number(record?.answer_correct ?? -1));
  }

  private async bytes(start: number, end: number): Promise<Buffer> {
    const file = await openToRead(this.path).catch(() => undefined);
    try {
      const read = await file?.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
      return read?.buffer.subarray(0, read.bytesRead) ?? Buffer.alloc(0);
    } finally {
      await file?.close();
    }
  }
}
