import { normalText } from "../datasets/split-by-problem";
import type { Reducer } from "../scoring/types";
import { grouped } from "../support/grouped";
import type { Job } from "../support/job";
import { mean } from "../support/numbers";
import { excerpt } from "../support/words";
import { bootstrap } from "./bootstrap";
import { type Contender, identityOf } from "./contender";
import type { Gold } from "./gold";
import { benchmarksOf } from "./pair-benchmarks";
import { judgePairs, outcomesByValue, pairingsOf, type PairOutcome, scorePairs } from "./pair-predictions";
import type { Estimate, PairMiss, PairReport, PairResult } from "./types";

const won = ({ credit }: PairOutcome): number => Number(credit === 1);

export async function pairReport(
  { preferences, failures }: Gold,
  contenders: Contender[],
  { reducer = "min", seed = 0 }: { reducer?: Reducer; seed?: number },
  job: Job,
): Promise<PairReport> {
  const pairings = preferences.flatMap(pairingsOf);
  async function estimateMean(values: number[]): Promise<Estimate> {
    const groupBy = (at: number): string => normalText(pairings[at].gold.problem);
    return (await bootstrap([...values.keys()], (sample) => mean(sample.map((at) => values[at])), job, {
      groupBy,
      seed,
    }))!;
  }

  const models: PairResult[] = [];
  const wins: number[][] = [];
  for (const contender of contenders) {
    const isJudge = "judge" in contender;
    const outcomes = isJudge
      ? await judgePairs(contender.judge, preferences, failures, job)
      : await scorePairs(contender.scorer, preferences, reducer, failures, job);
    wins.push(outcomes.map(won));
    models.push({
      ...identityOf(contender),
      accuracy: await estimateMean(outcomes.map(won)),
      singleOrderAccuracy: isJudge ? mean(outcomes.map(({ credit }) => credit)) : null,
      consistency: isJudge
        ? await estimateMean(outcomes.map(({ isConsistent }) => Number(isConsistent)))
        : null,
      undecided: outcomes.filter(({ isUndecided }) => isUndecided).length,
      byFile: [...grouped(outcomes, ({ gold }) => gold.file).values()].map((part) => mean(part.map(won))),
      benchmarks: benchmarksOf(outcomes),
      misses: missesOf(outcomes),
    });
  }
  return {
    rows: preferences.length,
    pairings: pairings.length,
    files: [...grouped(pairings, ({ gold }) => gold.file)].map(([file, part]) => ({
      file,
      pairings: part.length,
    })),
    models,
    baselines: [
      { name: "a coin", score: 0.5 },
      {
        name: "the longer response",
        score: mean(outcomesByValue(pairings, ({ text }) => text.length).map(won)),
      },
    ],
    difference: wins[1] ? await estimateMean(wins[1].map((win, at) => win - wins[0][at])) : null,
  };
}

function missesOf(outcomes: PairOutcome[]): PairMiss[] {
  return [...grouped(outcomes, ({ gold }) => gold)].flatMap(([{ file, row, problem }, pairings]) => {
    const lost = pairings.filter((outcome) => !won(outcome)).length;
    return lost > 0 ? [{ file, row, excerpt: excerpt(problem, 100), lost, pairings: pairings.length }] : [];
  });
}
