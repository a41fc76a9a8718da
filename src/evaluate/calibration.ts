import { sum } from "../support/numbers";
import type { CalibrationBin } from "./types";

const BINS = 10;

/** Steps by their score in tenths, and the expected calibration error: the bins' mean gap, weighted by size. */
export class Calibration {
  private readonly bins = Array.from({ length: BINS }, () => ({ steps: 0, scores: 0, right: 0 }));

  add(score: number, isRight: boolean): void {
    const bin = this.bins[Math.max(0, Math.min(BINS - 1, Math.floor(score * BINS)))];
    bin.steps++;
    bin.scores += score;
    bin.right += Number(isRight);
  }

  result(): { calibration: CalibrationBin[]; calibrationError: number | null } {
    const calibration = this.bins
      .map(({ steps, scores, right }, at) => ({
        from: at / BINS,
        to: (at + 1) / BINS,
        steps,
        meanScore: scores / steps,
        shareRight: right / steps,
      }))
      .filter(({ steps }) => steps > 0);
    const steps = sum(calibration.map((bin) => bin.steps));
    const gaps = calibration.map((bin) => bin.steps * Math.abs(bin.meanScore - bin.shareRight));
    return { calibration, calibrationError: steps > 0 ? sum(gaps) / steps : null };
  }
}

export function calibrationOf(steps: { score: number; right: boolean }[]): ReturnType<Calibration["result"]> {
  const calibration = new Calibration();
  for (const { score, right } of steps) calibration.add(score, right);
  return calibration.result();
}
