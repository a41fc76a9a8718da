import pLimit from "p-limit";
import { compare } from "../judge/compare";
import { explain } from "../judge/explain";
import { concurrencyOf, type Judge } from "../judge/judge";
import { requireStepScores } from "../scoring/rate";
import { ScoreStore, type StoreOptions } from "../scoring/score-store";
import type { RatingOptions, Scorer } from "../scoring/types";
import { imagePaths } from "../solution/images";
import { solutionOf } from "../solution/problem";
import type { Job } from "../support/job";
import { FailureStreak } from "../support/work-through";
import type { GoldPreference, GoldSolution } from "./gold";
import { judgedPair, type PairCall, pairCallsByValue, pairingsOf } from "./pair-calls";
import { type Flagging, judgedSteps, scoredSteps, type StepCalls } from "./step-calls";
import type { TrainedOn } from "./trained-on";
import type { Evaluation, PairResult, RowPlace } from "./types";

/** A model under evaluation. A `name` tells it from another of the same name. */
export type Contender = ({ scorer: Scorer } | { judge: Judge }) & { name?: string; trainedOn?: TrainedOn };

/** A contender as it is asked. Where it fails, the failure is noted and it has given no answer. */
export interface Examinee {
  name: string;
  kind: PairResult["kind"];
  /** How its scores name a first error; none for a judge. */
  flagging?: Flagging;
  concurrency: number;
  solution(gold: GoldSolution): Promise<StepCalls>;
  /** A call for each pairing of a chosen with a rejected response. */
  preference(gold: GoldPreference): Promise<PairCall[]>;
  finish?(): Promise<void>;
}

export async function examineeOf(
  contender: Contender,
  { threshold, reducer = "min", ...stored }: RatingOptions & StoreOptions,
  failures: Evaluation["failures"],
  job: Job,
): Promise<Examinee> {
  const concurrency =
    "judge" in contender ? concurrencyOf(contender.judge.model) : (contender.scorer.concurrency ?? 1);
  const [limit, streak] = [pLimit(concurrency), new FailureStreak()];
  const rowJob = { ...job, onProgress: undefined };
  async function ask<T>({ file, row }: RowPlace, work: () => Promise<T>): Promise<T | null> {
    const result = await limit(() => streak.attempt(work));
    if ("value" in result) return result.value;
    failures.push({ file, row, error: result.error });
    return null;
  }

  if ("judge" in contender) {
    const { judge, name = judge.model.info.name } = contender;
    return {
      name,
      kind: "judge",
      concurrency,
      solution: async (gold) => judgedSteps(await ask(gold, () => explain(judge, gold, rowJob))),
      async preference(gold) {
        const calls: PairCall[] = [];
        for (const pairing of pairingsOf(gold)) {
          const pair = {
            ...gold,
            a: gold.chosen[pairing.chosen].text,
            b: gold.rejected[pairing.rejected].text,
          };
          calls.push(judgedPair(pairing, (await ask(gold, () => compare(judge, pair, rowJob)))?.orders));
        }
        return calls;
      },
    };
  }
  const { scorer, name = scorer.info.name } = contender;
  const cached = await ScoreStore.open(scorer, stored, job);
  const flagging = { rule: scorer.info.rule, threshold: threshold ?? scorer.info.threshold };
  let hasTold = scorer.info.kind === "judge" || scorer.info.seesImages;
  function tellIfBlind(gold: GoldSolution | GoldPreference): void {
    if (hasTold || imagePaths(gold).length === 0) return;
    hasTold = true;
    job.onNotice?.(`Some rows have images, and ${name} cannot see: it is evaluated on their text alone.`);
  }
  return {
    name,
    kind: scorer.info.kind,
    flagging,
    concurrency,
    async solution(gold) {
      requireStepScores(scorer, "step labels cannot test it. Evaluate it on pairs, or with best-of-n");
      tellIfBlind(gold);
      const scores = await ask(gold, () => cached.scores(solutionOf(gold, gold.steps)));
      return scoredSteps(scores ?? gold.steps.map(() => null), flagging);
    },
    async preference(gold) {
      tellIfBlind(gold);
      const values = new Map<object, number | null>();
      for (const response of [...gold.chosen, ...gold.rejected]) {
        const solution = { ...solutionOf(gold, response.steps), text: response.text };
        values.set(response, (await ask(gold, () => cached.rate(solution, reducer)))?.score ?? null);
      }
      return pairCallsByValue(gold, (response) => values.get(response)!);
    },
    finish: () => cached.save(),
  };
}
