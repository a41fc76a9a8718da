import type { Example } from "../../datasets/types";
import type { RowDetail } from "../../engine/workbench/types";
import { pairTexts, placeOf } from "../../labels/lookup";
import type { Context } from "../context";
import { Subject } from "../subject";
import type { RowView } from "../webview-protocol";

/** The row that a dataset view has open, and the attempt of it that is on show. */
export class OpenRow {
  readonly subject?: Subject;
  readonly example?: Example;
  readonly attempt: number;

  constructor(
    private readonly context: Context,
    private readonly path: string,
    private readonly detail: RowDetail,
    attempt: number,
    onChange: () => void,
  ) {
    this.attempt = "error" in detail ? 0 : Math.min(attempt, detail.example.attempts.length - 1);
    if ("error" in detail) return;
    const { problem, conversation, images, goldAnswer, attempts, kind, run } = (this.example =
      detail.example);
    const spec = {
      problem,
      conversation,
      images,
      run: attempts[this.attempt].run ?? run,
      goldAnswer,
      imagePlace: context.imagePlace(path),
      attempt: attempts[this.attempt],
      steps: attempts[this.attempt].steps,
      path,
      place: placeOf(detail.example, detail.row, this.attempt),
      where: { row: detail.row, attempt: this.attempt },
      pair: kind === "preference" ? pairTexts(detail.example) : undefined,
    };
    this.subject = new Subject(context, spec, onChange);
  }

  get row(): number {
    return this.detail.row;
  }

  /** Resolves once the labels are in. A row with no stored score is rated on the spot, unless only previewed. */
  async load(isPreview = false): Promise<void> {
    if (!this.subject || "error" in this.detail) return;
    const stored = this.detail.ratings[this.attempt];
    if (stored) this.subject.showRating(stored);
    else if (!isPreview) void this.subject.rate();
    if (!isPreview) void this.subject.loadImages();
    if (!isPreview) void this.loadAnswers();
    await this.subject.loadLabels();
  }

  /** A file of answers that cannot be read is reported where its column is used. */
  async loadAnswers(): Promise<void> {
    const { context, subject, row, attempt: sample } = this;
    const request = { ...context.source(this.path), labeller: await context.labeller(), row, sample };
    const answers = await context.files.call("readAnswers", request).catch(() => []);
    if (answers.length > 0 || subject?.known.answers) subject?.showAnswers(answers);
  }

  view(): RowView {
    const { detail, attempt, subject } = this;
    if ("error" in detail) return { ...detail, attempt, attempts: [] };
    const { row, line, place, example, ratings } = detail;
    const attempts = example.attempts.map(({ side }, at) => ({ side, score: ratings[at]?.score ?? null }));
    return {
      row,
      line,
      place,
      fields: { ...example.fields, ...example.attempts[attempt].fields },
      id: example.id,
      kind: example.kind,
      attempt,
      attempts,
      pair: subject!.spec.pair,
      solution: subject!.view(false),
    };
  }
}
