import { grouped } from "../support/grouped";
import type { Job } from "../support/job";
import { excerpt } from "../support/words";
import { bootstrap } from "./bootstrap";
import { calibrationOf } from "./calibration";
import { type Contender, identityOf } from "./contender";
import type { Gold, GoldSolution } from "./gold";
import { aurocOf, f1Of, figuresOf, resampling, sweepOf } from "./step-figures";
import { alwaysCorrect, type Flagging, predictSteps, type StepOutcome } from "./step-predictions";
import type { Estimate, StepCounts, StepFigures, StepMiss, StepReport, StepResult } from "./types";

export async function stepReport(
  { solutions, failures }: Gold,
  contenders: Contender[],
  { threshold, seed = 0 }: { threshold?: number; seed?: number },
  job: Job,
): Promise<StepReport> {
  const models: StepResult[] = [];
  const allOutcomes: StepOutcome[][] = [];
  for (const contender of contenders) {
    const { outcomes, flagging } = await predictSteps(contender, solutions, threshold, failures, job);
    job.onProgress?.({ message: "Working out intervals", done: 0, total: null });
    models.push({
      ...identityOf(contender),
      ...(await figuresByFile(outcomes, seed, job)),
      scores: flagging ? await scoreDetails(outcomes, flagging, job) : null,
      misses: missesOf(outcomes),
    });
    allOutcomes.push(outcomes);
  }
  const baseline = await figuresByFile(solutions.map(alwaysCorrect), seed, job);
  const [first, second] = allOutcomes;
  return {
    counts: countsOf(solutions),
    files: [...grouped(solutions, ({ file }) => file)].map(([file, part]) => ({ file, ...countsOf(part) })),
    models,
    baseline: { name: 'always "correct"', kind: "baseline", ...baseline, scores: null, misses: [] },
    difference: second
      ? {
          f1: await difference(first, second, f1Of, seed, job),
          auroc: await difference(first, second, aurocOf, seed, job),
        }
      : null,
  };
}

async function figuresByFile(
  outcomes: StepOutcome[],
  seed: number,
  job: Job,
): Promise<Pick<StepResult, "overall" | "byFile" | "unanswered">> {
  const byFile: StepFigures[] = [];
  for (const part of grouped(outcomes, ({ gold }) => gold.file).values())
    byFile.push(await figuresOf(part, seed, job));
  const overall = byFile.length === 1 ? byFile[0] : await figuresOf(outcomes, seed, job);
  return { overall, byFile, unanswered: outcomes.filter(({ predicted }) => predicted === null).length };
}

async function scoreDetails(
  outcomes: StepOutcome[],
  flagging: Flagging,
  job: Job,
): Promise<StepResult["scores"]> {
  return {
    ...flagging,
    ...(await sweepOf(outcomes, flagging, job)),
    ...calibrationOf(outcomes.flatMap(({ scored }) => scored)),
  };
}

function missesOf(outcomes: StepOutcome[]): StepMiss[] {
  return outcomes.flatMap(({ gold: { file, row, attempt, problem, firstError }, predicted }) =>
    firstError === undefined || firstError === predicted
      ? []
      : [{ file, row, attempt, excerpt: excerpt(problem, 100), gold: firstError, predicted }],
  );
}

function countsOf(solutions: GoldSolution[]): StepCounts {
  const labels = solutions.flatMap(({ right }) => right.filter((isRight) => isRight !== null));
  return {
    solutions: solutions.length,
    flawed: solutions.filter(({ firstError = -1 }) => firstError >= 0).length,
    clean: solutions.filter(({ firstError }) => firstError === -1).length,
    steps: labels.length,
    wrongSteps: labels.filter((isRight) => !isRight).length,
  };
}

function difference(
  first: StepOutcome[],
  second: StepOutcome[],
  figure: (outcomes: StepOutcome[]) => number | null,
  seed: number,
  job: Job,
): Promise<Estimate | null> {
  const paired = first.map((a, at) => ({ gold: a.gold, a, b: second[at] }));
  function gap(sample: readonly (typeof paired)[number][]): number | null {
    const [a, b] = [figure(sample.map((pair) => pair.a)), figure(sample.map((pair) => pair.b))];
    return a === null || b === null ? null : b - a;
  }
  return bootstrap<(typeof paired)[number]>(paired, gap, job, resampling(first, seed));
}
