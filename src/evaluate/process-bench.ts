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

/** ProcessBench's F1. It is not the F1 of precision and recall. */
export function processBenchScore(cases: readonly FirstErrorCase[]): ProcessBenchScore {
  let [flawed, found, clean, passed] = [0, 0, 0, 0];
  for (const { gold, predicted } of cases) {
    const hit = Number(gold === predicted);
    if (gold === -1) {
      clean++;
      passed += hit;
    } else {
      flawed++;
      found += hit;
    }
  }
  const flawedAccuracy = flawed ? found / flawed : null;
  const cleanAccuracy = clean ? passed / clean : null;
  return { f1: harmonicMean(flawedAccuracy, cleanAccuracy), flawedAccuracy, cleanAccuracy, flawed, clean };
}

function harmonicMean(a: number | null, b: number | null): number | null {
  if (a === null || b === null) return null;
  return a + b === 0 ? 0 : (2 * a * b) / (a + b);
}
