import { openDataset } from "../datasets/open";
import type { ReadOptions } from "../datasets/types";
import { reduceScores } from "../scoring/reduce";
import { ScoreStore } from "../scoring/score-store";
import type { Reducer, Scorer, StepScores } from "../scoring/types";
import { imagePaths } from "../solution/images";
import { solutionOf } from "../solution/problem";
import { InputError } from "../support/errors";
import { type Job, pacer } from "../support/job";
import { sum } from "../support/numbers";
import { count } from "../support/words";
import { FailureStreak, inOrder } from "../support/work-through";
import { accuracyCurve, matchOf, type Draw } from "./curve";
import { type Candidate, candidatesIn, hasSeveralSamples } from "./pools";
import { RankedPool } from "./ranked-pool";
import type { BestOfNReport, RankedProblem } from "./types";

export type ScoreSource = { scorer: Scorer } | { recorded: string };

export interface BestOfNOptions {
  read?: ReadOptions;
  reducer?: Reducer;
  subsets?: number;
  seed?: number;
  fresh?: boolean;
  /** For how many problems every sample is listed; for the rest, only the best. All, unless said. */
  listed?: number;
}

/** Ranks each problem's samples, and measures what picking by score gains over voting. */
export async function bestOfN(
  path: string,
  source: ScoreSource,
  options: BestOfNOptions,
  job: Job,
): Promise<BestOfNReport> {
  const { reducer = "min", subsets = 1000, seed = 0, listed = Infinity } = options;
  const dataset = await openDataset(path, options.read);
  if (!(await hasSeveralSamples(dataset, job))) {
    throw new InputError(
      `No problem in ${path} has more than one sample. Best-of-N needs rows with "candidates", or several rows for each problem; "misstep search" makes such a file.`,
    );
  }
  const scorer = "scorer" in source ? source.scorer : undefined;
  const model = "scorer" in source ? source.scorer.info.name : source.recorded;
  const cached = scorer && (await ScoreStore.open(scorer, { ...options, files: [path] }, job));
  const total = scorer && job.onProgress ? await dataset.countRows(job) : null;
  const streak = new FailureStreak();
  const failures: BestOfNReport["failures"] = [];
  const recordedNames = new Set<string>();
  const pools: RankedPool[] = [];
  const isBlind = scorer !== undefined && scorer.info.kind !== "judge" && !scorer.info.seesImages;
  let [improbable, unseen] = [0, 0];

  async function scored(candidate: Candidate): Promise<[Candidate, StepScores, number | null]> {
    const { row, attempt, example } = candidate;
    const { text, steps, recorded = {} } = example.attempts[attempt];
    for (const name of Object.keys(recorded)) recordedNames.add(name);
    const unscored = steps.map(() => null);
    if (!cached) {
      const scores = Object.hasOwn(recorded, model) ? recorded[model] : unscored;
      return [candidate, scores, reduceScores(scores, reducer)];
    }
    const result = await streak.attempt(() => cached.rate({ ...solutionOf(example, steps), text }, reducer));
    if ("value" in result) return [candidate, result.value.steps, result.value.score];
    failures.push({ row, error: result.error });
    return [candidate, unscored, null];
  }
  try {
    const candidates = candidatesIn(dataset, job, (failure) => failures.push(failure));
    for await (const [candidate, scores, score] of inOrder(candidates, scorer?.concurrency ?? 1, scored)) {
      const pool = (pools[candidate.pool] ??= new RankedPool(candidate, candidate.pool < listed));
      pool.add(candidate, scores, score);
      unseen += Number(isBlind && imagePaths(candidate.example).length > 0);
      improbable += Number(scores.some((score) => score !== null && (score < 0 || score > 1)));
      job.onProgress?.({
        message: scorer ? `Scoring with ${model}` : "Reading rows",
        done: candidate.row + 1,
        total,
      });
    }
  } finally {
    await cached?.save();
  }
  if (!scorer && !recordedNames.has(model)) {
    const found =
      recordedNames.size > 0
        ? `It has: ${[...recordedNames].join(", ")}.`
        : 'No candidate has "step_scores".';
    throw new InputError(`The file records no scores named "${model}". ${found}`);
  }

  const ranked: RankedProblem[] = [];
  const pace = pacer(job);
  for (const pool of pools) {
    ranked.push(pool.finish());
    await pace();
  }
  const all = pools.map(({ samples }) => samples);
  const gradable = all.filter(
    (samples, at) => ranked[at].gold || samples.some(({ correct }) => correct !== null),
  );
  const curve = await accuracyCurve(gradable, subsets, seed, job);
  const notes = notesOn(all, gradable, curve.length, {
    improbable,
    unseen,
    borrowed: sum(pools.map(({ borrowed }) => borrowed)),
  });
  const { runs } = dataset.reading;
  if (runs)
    notes.push(
      `The folder holds ${count(runs.length, "run")}. Each has pools of its own, and the accuracies average over them. For one run, add --where 'run == ${JSON.stringify(runs[0])}'.`,
    );
  return {
    model,
    reducer,
    ...(scorer?.info.isOutcome && { outcome: true }),
    problems: gradable.length,
    subsets,
    curve,
    match: matchOf(curve),
    ranked,
    failures,
    notes,
  };
}

function notesOn(
  pools: Draw[][],
  gradable: Draw[][],
  largest: number,
  { improbable, unseen, borrowed }: Record<"improbable" | "unseen" | "borrowed", number>,
): string[] {
  const samplesWith = (test: (sample: Draw) => boolean): number =>
    pools.reduce((total, pool) => total + pool.filter(test).length, 0);
  const amounts: [number, string, string][] = [
    [
      pools.length - gradable.length,
      "problem",
      "no gold answer or verdicts, so ranked but left out of the curve",
    ],
    [
      gradable.filter((pool) => pool.length < largest).length,
      "problem",
      `fewer than ${largest} samples, so all are used at a larger N`,
    ],
    [samplesWith(({ score }) => score === null), "sample", "not scored in full, so ranked last"],
    [samplesWith(({ answer }) => answer === null), "sample", "no final answer was found, so no vote is cast"],
    [
      sum(gradable.map((pool) => pool.filter(({ correct }) => correct === null).length)),
      "sample",
      "it is unknown whether the answer is correct, so it counts as not correct",
    ],
    [borrowed, "sample", "graded against the gold answer that another row gives for the same problem"],
    [improbable, "sample", "scores outside 0 to 1, which suit only best-of-N with min or last"],
    [unseen, "sample", "the problem has an image, and this model cannot see images"],
  ];
  return amounts
    .filter(([amount]) => amount > 0)
    .map(([amount, noun, what]) => `${count(amount, noun)}: ${what}.`);
}
