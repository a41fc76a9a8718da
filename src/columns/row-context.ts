import type { RawRecord } from "../datasets/containers/container";
import { parseRecord } from "../datasets/containers/parse-record";
import { type JudgeReview, reviewOf } from "../judge/review";
import { labelFacts, type SampleLabelFacts } from "../labels/label-facts";
import type { LabelLog } from "../labels/log";
import type { Sample } from "../samples/sample";
import type { RowContext } from "./types";

export interface LabelSource {
  log: LabelLog;
  /** Whose label counts where people differ. */
  labeller?: string;
}

export class LazyContext implements RowContext {
  private parsed?: unknown;
  private ownLabels?: SampleLabelFacts[];
  private ownReviews?: (JudgeReview | null)[];

  constructor(
    private readonly samples: Sample[],
    private readonly record: RawRecord,
    private readonly source?: LabelSource,
  ) {}

  get raw(): unknown {
    return (this.parsed ??= parseRecord(this.record));
  }

  get labels(): SampleLabelFacts[] {
    const { log, labeller } = this.source!;
    return (this.ownLabels ??= labelFacts(this.samples[0].example, log, { labeller }));
  }

  get reviews(): (JudgeReview | null)[] {
    const { log, labeller } = this.source!;
    return (this.ownReviews ??= this.samples.map((sample) => reviewOf(sample, log, labeller)));
  }
}
