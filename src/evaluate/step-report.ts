import type { Job } from "../support/job";
import { sum } from "../support/numbers";
import { excerptOfMath } from "../solution/excerpt";
import type { Examinee } from "./contender";
import type { GoldSolution } from "./gold";
import { alwaysCorrect, type StepCalls } from "./step-calls";
import { PartFigures } from "./step-figures";
import { CallTable, GoldTable } from "./step-table";
import type { StepCounts, StepFigures, StepReport, StepResult } from "./types";

/** Gathers the models' calls on solutions, and makes their report. */
export class StepTally {
  private readonly gold = new GoldTable();
  private readonly baseline = new CallTable();
  private readonly models: CallTable[];

  constructor(private readonly examinees: Examinee[]) {
    this.models = examinees.map(({ flagging }) => new CallTable(flagging));
  }

  get rows(): number {
    return this.gold.size;
  }

  add(solution: GoldSolution, callsByModel: StepCalls[]): void {
    let start: string | undefined;
    this.gold.add(solution);
    this.baseline.add(solution, alwaysCorrect(solution.steps));
    for (const [model, calls] of callsByModel.entries())
      this.models[model].add(solution, calls, () => (start ??= excerptOfMath(solution.problem, 100)));
  }

  async report(seed: number, job: Job): Promise<StepReport> {
    const { gold } = this;
    const whole = new PartFigures(gold, { from: 0, to: gold.size }, seed, job);
    const files =
      gold.files.length > 1 ? gold.files.map((file) => new PartFigures(gold, file, seed, job)) : [];
    async function figuresOf(
      calls: CallTable,
    ): Promise<Pick<StepResult, "overall" | "byFile" | "unanswered">> {
      const overall = await whole.of(calls);
      const byFile: StepFigures[] = files.length > 0 ? [] : [overall];
      for (const file of files) byFile.push(await file.of(calls));
      return { overall, byFile, unanswered: calls.unanswered };
    }

    const models: StepResult[] = [];
    for (const [at, calls] of this.models.entries()) {
      const { name, kind, flagging } = this.examinees[at];
      const scores = flagging
        ? { ...flagging, ...calls.sweep!.result(), ...calls.calibration.result() }
        : null;
      models.push({ name, kind, ...(await figuresOf(calls)), scores, misses: calls.misses.all });
    }
    const baseline = await figuresOf(this.baseline);
    const fileCounts = gold.files.map(({ counts }) => counts);
    const counts = totalOf(fileCounts);
    baseline.overall.auroc = evenOdds(counts);
    baseline.byFile.forEach((figures, at) => (figures.auroc = evenOdds(fileCounts[at])));
    const [first, second] = this.models;
    return {
      counts,
      files: gold.files.map(({ file, counts }) => ({ file, ...counts })),
      models,
      baseline: { name: 'always "correct"', kind: "baseline", ...baseline, scores: null, misses: [] },
      difference: second ? await whole.difference(first, second) : null,
    };
  }
}

function totalOf(parts: StepCounts[]): StepCounts {
  const keys = Object.keys(parts[0]) as (keyof StepCounts)[];
  return keys.reduce((total, key) => ({ ...total, [key]: sum(parts.map((part) => part[key])) }), parts[0]);
}

/** One score for every step makes each right and wrong step tie, however the rows are drawn. */
function evenOdds({ steps, wrongSteps }: StepCounts): StepFigures["auroc"] {
  return wrongSteps > 0 && wrongSteps < steps ? { value: 0.5, low: 0.5, high: 0.5 } : null;
}
