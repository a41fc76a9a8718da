import { grouped } from "../support/grouped";
import { mean, sum } from "../support/numbers";
import type { ScoredStep } from "./auroc";
import type { CalibrationBin } from "./types";

const BINS = 10;

/** Steps by their score in tenths, and the expected calibration error: the bins' mean gap, weighted by size. */
export function calibrationOf(steps: ScoredStep[]): {
  calibration: CalibrationBin[];
  calibrationError: number | null;
} {
  const bins = grouped(steps, ({ score }) => Math.min(BINS - 1, Math.floor(score * BINS)));
  const calibration = [...bins]
    .sort(([a], [b]) => a - b)
    .map(([bin, inside]) => ({
      from: bin / BINS,
      to: (bin + 1) / BINS,
      steps: inside.length,
      meanScore: mean(inside.map(({ score }) => score)),
      shareRight: mean(inside.map(({ right }) => Number(right))),
    }));
  const gaps = calibration.map((bin) => bin.steps * Math.abs(bin.meanScore - bin.shareRight));
  return { calibration, calibrationError: steps.length > 0 ? sum(gaps) / steps.length : null };
}
