import { grouped } from "../support/grouped";
import type { Job } from "../support/job";
import { mean } from "../support/numbers";
import { excerptOfMath } from "../solution/excerpt";
import { estimates, type Statistic } from "./bootstrap";
import type { Examinee } from "./contender";
import type { GoldPreference } from "./gold";
import { benchmarksOf, type PairRow } from "./pair-benchmarks";
import { type PairCall, pairCallsByValue } from "./pair-calls";
import type { Estimate, PairMiss, PairReport, PairResult } from "./types";

type Outcome = PairCall & { gold: PairRow };

const won = ({ credit }: PairCall): number => Number(credit === 1);

/** Gathers the models' calls on pairs. Of a row it keeps its place and its kind, and none of its text. */
export class PairTally {
  rows = 0;
  private readonly models: { outcomes: Outcome[]; misses: PairMiss[] }[];
  /** For each pairing, its problem's number among those that have pairs. */
  private readonly groups: number[] = [];
  private readonly groupNumbers = new Map<number, number>();
  private longerWins = 0;

  constructor(private readonly examinees: Examinee[]) {
    this.models = examinees.map(() => ({ outcomes: [], misses: [] }));
  }

  add(preference: GoldPreference, callsByModel: PairCall[][]): void {
    const { file, row, group, domain, subset, chosen, rejected } = preference;
    const gold = { file, domain, subset, hasThreeStyles: chosen.length === 3 && rejected.length === 3 };
    if (!this.groupNumbers.has(group)) this.groupNumbers.set(group, this.groupNumbers.size);
    this.rows++;
    for (const call of pairCallsByValue(preference, ({ text }) => text.length)) {
      this.groups.push(this.groupNumbers.get(group)!);
      this.longerWins += won(call);
    }
    for (const [model, calls] of callsByModel.entries()) {
      const { outcomes, misses } = this.models[model];
      for (const call of calls) outcomes.push({ ...call, gold });
      const lost = calls.filter((call) => !won(call)).length;
      if (lost > 0)
        misses.push({
          file,
          row,
          excerpt: excerptOfMath(preference.problem, 100),
          lost,
          pairings: calls.length,
        });
    }
  }

  async report(seed: number, job: Job): Promise<PairReport> {
    const estimateMean = async (values: number[]): Promise<Estimate> =>
      (await estimates(this.groupNumbers.size, [this.meanOf(values)], job, { seed }))[0]!;
    const byFile = (outcomes: Outcome[]): Map<string, Outcome[]> =>
      grouped(outcomes, ({ gold }) => gold.file);
    const models: PairResult[] = [];
    for (const [at, { outcomes, misses }] of this.models.entries()) {
      const { name, kind } = this.examinees[at];
      const isJudge = kind === "judge";
      models.push({
        name,
        kind,
        accuracy: await estimateMean(outcomes.map(won)),
        singleOrderAccuracy: isJudge ? mean(outcomes.map(({ credit }) => credit)) : null,
        consistency: isJudge
          ? await estimateMean(outcomes.map(({ isConsistent }) => Number(isConsistent)))
          : null,
        undecided: outcomes.filter(({ isUndecided }) => isUndecided).length,
        byFile: [...byFile(outcomes).values()].map((part) => mean(part.map(won))),
        benchmarks: benchmarksOf(outcomes),
        misses,
      });
    }
    const [first, second] = this.models.map(({ outcomes }) => outcomes);
    return {
      rows: this.rows,
      pairings: first.length,
      files: [...byFile(first)].map(([file, part]) => ({ file, pairings: part.length })),
      models,
      baselines: [
        { name: "a coin", score: 0.5 },
        { name: "the longer response", score: this.longerWins / first.length },
      ],
      difference: second
        ? await estimateMean(second.map((outcome, at) => won(outcome) - won(first[at])))
        : null,
    };
  }

  private meanOf(values: number[]): Statistic {
    const { groups } = this;
    return (weights) => {
      let [total, amount] = [0, 0];
      for (let at = 0; at < values.length; at++) {
        total += weights[groups[at]] * values[at];
        amount += weights[groups[at]];
      }
      return total / amount;
    };
  }
}
