import type { LabelValue } from "../solution/types";
import { Column } from "../support/column";
import type { Job } from "../support/job";
import { excerptOfMath } from "../solution/excerpt";
import { estimates, type Statistic } from "./bootstrap";
import type { GoldSolution } from "./gold";
import type { LabelReport, LabelResult, StepMiss } from "./types";

type Labels = (LabelValue | null)[];
type Named = Pick<LabelResult, "name" | "kind">;

const ALWAYS_GOOD: Named = { name: "always +1", kind: "baseline" };

/** Holds labels of +1, 0 and −1 against the gold ones, as AgentProcessBench does. A step without one is a miss. */
export class LabelTally {
  private readonly groups = new Column(Uint32Array);
  private readonly labelled = new Column(Uint32Array);
  private readonly ones = new Column(Uint32Array);
  private readonly groupNumbers = new Map<number, number>();
  private readonly counts = { runs: 0, steps: 0, good: 0, neutral: 0, wrong: 0 };
  private readonly models: (Named & {
    hits: Column;
    firsts: Column;
    unanswered: number;
    misses: StepMiss[];
  })[];

  constructor(models: Named[]) {
    this.models = [...models, ALWAYS_GOOD].map(({ name, kind }) => ({
      name,
      kind,
      hits: new Column(Uint32Array),
      firsts: new Column(Uint32Array),
      unanswered: 0,
      misses: [],
    }));
  }

  get rows(): number {
    return this.counts.runs;
  }

  add({ file, row, attempt, group, problem, labels }: GoldSolution, byModel: Labels[]): void {
    if (!this.groupNumbers.has(group)) this.groupNumbers.set(group, this.groupNumbers.size);
    const steps = [...labels.keys()].filter((step) => labels[step] !== null);
    this.groups.push(this.groupNumbers.get(group)!);
    this.labelled.push(steps.length);
    this.ones.push(1);
    this.counts.runs++;
    this.counts.steps += steps.length;
    for (const step of steps)
      this.counts[labels[step] === 1 ? "good" : labels[step] === 0 ? "neutral" : "wrong"]++;
    const gold = labels.indexOf(-1);
    for (const [at, given] of [...byModel, labels.map(() => 1)].entries()) {
      const model = this.models[at];
      const predicted = given.some((label) => label !== null) ? given.indexOf(-1) : null;
      model.hits.push(steps.filter((step) => given[step] === labels[step]).length);
      // The benchmark's own count takes a record without labels to name no error, and its figures rest on that.
      const isMet = (predicted ?? (model.kind === "recorded" ? -1 : null)) === gold;
      model.firsts.push(Number(isMet));
      if (predicted === null) model.unanswered++;
      if (!isMet && at < byModel.length)
        model.misses.push({ file, row, attempt, excerpt: excerptOfMath(problem, 100), gold, predicted });
    }
  }

  async report(seed: number, job: Job): Promise<LabelReport> {
    const results: LabelResult[] = [];
    for (const { hits, firsts, ...model } of this.models) {
      const statistics = [this.share(hits, this.labelled), this.share(firsts, this.ones)];
      const [stepAccuracy, firstErrorAccuracy] = await estimates(this.groupNumbers.size, statistics, job, {
        seed,
      });
      results.push({ ...model, stepAccuracy: stepAccuracy!, firstErrorAccuracy: firstErrorAccuracy! });
    }
    return { counts: this.counts, models: results.slice(0, -1), baseline: results.at(-1)! };
  }

  private share(part: Column, whole: Column): Statistic {
    const [groups, parts, wholes] = [this.groups, part, whole].map((column) => column.view());
    return (weights) => {
      let [some, all] = [0, 0];
      for (let at = 0; at < groups.length; at++) {
        some += weights[groups[at]] * parts[at];
        all += weights[groups[at]] * wholes[at];
      }
      return some / all;
    };
  }
}
