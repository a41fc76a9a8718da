import type { ReadOptions } from "../datasets/types";
import { reduceScores } from "../scoring/reduce";
import type { Reducer, Scorer } from "../scoring/types";
import { InputError } from "../support/errors";
import { checkpoint, type Job } from "../support/job";
import { count, excerpt } from "../support/words";
import { accuracyCurve, matchOf } from "./curve";
import { gradeText } from "./grade";
import { type Candidate, namesRecordedIn, type Pool, type Pools, readPools } from "./pools";
import { byScore } from "./ranking";
import { scoreAll, type StepScores } from "./score-all";
import type { BestOfNReport, RankedCandidate, RankedProblem } from "./types";

export const EXCERPT_LENGTH = 120;

export type ScoreSource = { scorer: Scorer } | { recorded: string };

export interface BestOfNOptions {
  read?: ReadOptions;
  reducer?: Reducer;
  subsets?: number;
  seed?: number;
}

/** Ranks each problem's samples, and measures what picking by score gains over voting. */
export async function bestOfN(
  path: string,
  source: ScoreSource,
  options: BestOfNOptions,
  job: Job,
): Promise<BestOfNReport> {
  const { reducer = "min", subsets = 1000, seed = 0 } = options;
  const file = await readPools(path, options.read, job);
  if (!file.pools.some((pool) => pool.candidates.length > 1)) {
    throw new InputError(
      `No problem in ${path} has more than one sample. Best-of-N needs rows with "candidates", or several rows for each problem; "misstep search" makes such a file.`,
    );
  }
  const scoresOf =
    "recorded" in source
      ? recordedScores(file.pools, source.recorded)
      : await modelScores(file, source.scorer, job);
  const ranked: RankedProblem[] = [];
  for (const { candidates, goldAnswer, ...pool } of file.pools) {
    await checkpoint(job);
    const graded = candidates.map((candidate) => grade(candidate, scoresOf(candidate), goldAnswer, reducer));
    ranked.push({ ...pool, gold: goldAnswer || null, candidates: graded.sort(byScore) });
  }
  const gradable = ranked
    .map(({ candidates }) => candidates)
    .filter((pool) => pool.every(({ correct }) => correct !== null));
  const curve = await accuracyCurve(gradable, subsets, seed, job);
  return {
    model: "recorded" in source ? source.recorded : source.scorer.info.name,
    reducer,
    problems: gradable.length,
    subsets,
    curve,
    match: matchOf(curve),
    ranked,
    failures: file.failures,
    notes: notesOn(ranked, gradable, curve.length),
  };
}

type ScoreLookup = (candidate: Candidate) => StepScores | undefined;

function recordedScores(pools: Pool[], name: string): ScoreLookup {
  const names = namesRecordedIn(pools);
  if (names.includes(name)) return (candidate) => candidate.recorded?.[name];
  const found = names.length > 0 ? `It has: ${names.join(", ")}.` : 'No candidate has "step_scores".';
  throw new InputError(`The file records no scores named "${name}". ${found}`);
}

async function modelScores({ pools, failures }: Pools, scorer: Scorer, job: Job): Promise<ScoreLookup> {
  const solutions = pools.flatMap(({ problem, candidates }) =>
    candidates.map((candidate) => ({ problem, steps: candidate.steps, candidate })),
  );
  const scores = new Map<Candidate, StepScores>();
  for (const [at, result] of (await scoreAll(scorer, solutions, job)).entries()) {
    const { candidate } = solutions[at];
    if ("value" in result) scores.set(candidate, result.value);
    else failures.push({ row: candidate.row, error: result.error });
  }
  return (candidate) => scores.get(candidate);
}

function grade(
  candidate: Candidate,
  scores: StepScores | undefined,
  gold: string | undefined,
  reducer: Reducer,
): RankedCandidate {
  const { row, attempt, text, steps } = candidate;
  const { answer, correct } = gradeText(text, gold);
  const stepScores = scores ?? steps.map(() => null);
  return {
    row,
    attempt,
    excerpt: excerpt(text, EXCERPT_LENGTH),
    answer,
    correct: correct ?? candidate.correct ?? null,
    score: reduceScores(stepScores, reducer),
    stepScores,
  };
}

function notesOn(ranked: RankedProblem[], gradable: RankedCandidate[][], largest: number): string[] {
  const all = ranked.flatMap(({ candidates }) => candidates);
  const isImprobable = (score: number | null): boolean => score !== null && (score < 0 || score > 1);
  const amounts: [number, string, string][] = [
    [
      ranked.length - gradable.length,
      "problem",
      "no gold answer or verdicts, so ranked but left out of the curve",
    ],
    [
      gradable.filter((pool) => pool.length < largest).length,
      "problem",
      `fewer than ${largest} samples, so all are used at a larger N`,
    ],
    [all.filter(({ score }) => score === null).length, "sample", "not scored in full, so ranked last"],
    [
      all.filter(({ answer }) => answer === null).length,
      "sample",
      "no final answer was found, so no vote is cast",
    ],
    [
      all.filter(({ stepScores }) => stepScores.some(isImprobable)).length,
      "sample",
      "scores outside 0 to 1, which suit only best-of-N with min or last",
    ],
  ];
  return amounts
    .filter(([amount]) => amount > 0)
    .map(([amount, noun, what]) => `${count(amount, noun)}: ${what}.`);
}
