import type { RowIndex } from "../../datasets/row-index";
import { contentKey } from "../../datasets/run";
import type { Example, Row } from "../../datasets/types";
import { groupKey, trainingStepOf } from "../../groups/sample";
import { JudgeReview } from "./old-review";
import type { LabelLog } from "../../labels/log";
import { problemKey } from "../../solution/problem";
import { Column } from "../../support/column";
import { asNumberKey } from "../../support/hash";
import { type Job, pacer } from "../../support/job";
import { Openings } from "./openings";
import { rowLabels } from "./row-labels";

export const TRAIT = { unreadable: 1, hasLabels: 2, begun: 4, done: 8, conflict: 16, flagged: 32 } as const;
export const UNKNOWN_FIRST_ERROR = -2;

/** A few numbers for every row, read once in the background: all that sorting and filtering need. */
export class Survey {
  readonly contents = new Column(Float64Array);
  readonly stepCounts = new Column(Uint32Array);
  readonly traits = new Column(Uint8Array);
  readonly labelledFirstErrors = new Column(Int32Array);
  readonly trainingSteps = new Column(Float64Array);
  readonly openings = new Openings();
  hasGroups = false;
  private readonly groups = new Column(Float64Array);
  private readonly problems = new Column(Float64Array);
  readonly review: JudgeReview;
  private staleProblems: Set<number> | "all" = new Set();

  constructor(
    private readonly index: RowIndex,
    private readonly log: LabelLog,
    private readonly labeller: string,
  ) {
    this.review = new JudgeReview(log, labeller);
  }

  get size(): number {
    return this.traits.length;
  }

  async run(job: Job, onGrow: () => void): Promise<void> {
    for await (const row of this.index.dataset.rows(job)) {
      if (row.row >= this.index.size) break;
      const example = "example" in row ? row.example : undefined;
      this.contents.push(example ? asNumberKey(contentKey(example)) : NaN);
      const problem = example && problemKey(example);
      this.problems.push(problem ? asNumberKey(problem) : NaN);
      if (example) this.openings.note(example.problem, problem!);
      this.noteGroup(row.row, example, problem);
      this.stepCounts.push(
        example?.attempts.reduce((most, { steps }) => Math.max(most, steps.length), 0) ?? 0,
      );
      this.noteLabels(row);
      onGrow();
    }
  }

  /** The rows that hold samples of the same problem as this one, at the same step of training. */
  groupOf(row: number): number[] {
    if (row >= this.size) return [row];
    const [groups, rows] = [this.groups.view(), [] as number[]];
    for (let at = groups.indexOf(groups[row]); at >= 0; at = groups.indexOf(groups[row], at + 1))
      rows.push(at);
    return rows;
  }

  /** Marks the rows of the problem with this key; with none, every row. */
  invalidate(problem?: string): void {
    if (problem === undefined) this.staleProblems = "all";
    else if (this.staleProblems !== "all") this.staleProblems.add(asNumberKey(problem));
  }

  /** Reads those rows again. True if there were any. */
  async catchUp(job: Job): Promise<boolean> {
    const stale = this.staleProblems;
    if (stale !== "all" && stale.size === 0) return false;
    this.staleProblems = new Set();
    const pace = pacer(job);
    for (let row = 0; row < this.size; row++) {
      if (stale !== "all" && !stale.has(this.problems.get(row))) continue;
      this.noteLabels(await this.index.read(row));
      await pace();
    }
    return true;
  }

  private noteGroup(row: number, example?: Example, problem?: string): void {
    const [group, step] = example ? [groupKey(example, row, problem), trainingStepOf(example)] : [NaN, null];
    this.hasGroups ||=
      step !== null ||
      (example?.kind === "pool" && example.attempts.length > 1) ||
      (row > 0 && (group === this.groups.get(row - 1) || group === this.groups.get(0)));
    this.groups.push(group);
    this.trainingSteps.push(step ?? NaN);
  }

  private noteLabels(row: Row): void {
    this.review.note(row.row, "example" in row ? row.example : undefined);
    const labels = "example" in row ? rowLabels(row.example, this.log, this.labeller) : undefined;
    this.labelledFirstErrors.set(row.row, labels?.firstError ?? UNKNOWN_FIRST_ERROR);
    if (!labels) return this.traits.set(row.row, TRAIT.unreadable);
    const progress = { none: 0, partial: TRAIT.begun, done: TRAIT.begun | TRAIT.done }[labels.progress];
    const others =
      (labels.hasLabels ? TRAIT.hasLabels : 0) |
      (labels.hasConflict ? TRAIT.conflict : 0) |
      (labels.flagged ? TRAIT.flagged : 0);
    this.traits.set(row.row, progress | others);
  }
}
