import { mean } from "../support/numbers";

/** A solution's first wrong step, by its gold labels and by a model; −1 means that no step is wrong. */
export interface FirstErrorCase {
  gold: number;
  /** Null when the model gave no answer, which counts as a miss. */
  predicted: number | null;
}

export interface ProcessBenchScore {
  /** The harmonic mean of the two accuracies; null unless there are both flawed and clean solutions. */
  f1: number | null;
  /** The share of flawed solutions whose first wrong step was named exactly. */
  flawedAccuracy: number | null;
  /** The share of clean solutions that were passed. */
  cleanAccuracy: number | null;
  flawed: number;
  clean: number;
}

/** Flawed solutions and those whose first error was found; clean ones and those that were passed. */
export type FirstErrorCounts = Record<"flawed" | "found" | "clean" | "passed", number>;

export const emptyCounts = (): FirstErrorCounts => ({ flawed: 0, found: 0, clean: 0, passed: 0 });

/** ProcessBench's F1. It is not the F1 of precision and recall. */
export function processBenchScore(cases: readonly FirstErrorCase[]): ProcessBenchScore {
  const counts = emptyCounts();
  for (const { gold, predicted } of cases) {
    counts[gold === -1 ? "clean" : "flawed"]++;
    if (gold === predicted) counts[gold === -1 ? "passed" : "found"]++;
  }
  return { ...scoreOf(counts), flawed: counts.flawed, clean: counts.clean };
}

type Accuracies = Omit<ProcessBenchScore, "flawed" | "clean">;

/** The F1 is the mean of the files'; but if a file lacks flawed or clean solutions, that of all rows together. */
export function scoreOverFiles(files: FirstErrorCounts[]): Accuracies {
  const total = emptyCounts();
  for (const counts of files)
    for (const key of ["flawed", "found", "clean", "passed"] as const) total[key] += counts[key];
  const byFile = files.map((counts) => scoreOf(counts).f1);
  return byFile.includes(null) ? scoreOf(total) : { ...scoreOf(total), f1: mean(byFile as number[]) };
}

function scoreOf({ flawed, found, clean, passed }: FirstErrorCounts): Accuracies {
  const flawedAccuracy = flawed ? found / flawed : null;
  const cleanAccuracy = clean ? passed / clean : null;
  return { f1: harmonicMean(flawedAccuracy, cleanAccuracy), flawedAccuracy, cleanAccuracy };
}

function harmonicMean(a: number | null, b: number | null): number | null {
  if (a === null || b === null) return null;
  return a + b === 0 ? 0 : (2 * a * b) / (a + b);
}
