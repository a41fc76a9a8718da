import { seededRandom } from "../support/random";

/** With fewer points, no order of them is unusual enough. */
export const FEWEST_POINTS = 6;
const SHUFFLES = 1999;

export interface ChangePoint {
  /** The first point of the new level, or of the slope. */
  at: number;
  isGradual: boolean;
  /** The share of shuffled orders in which any of the series changes as clearly. */
  p: number;
}

/** What depends only on the number of points: the spread of a step, and of a ramp, that starts at each place. */
function scalesFor(size: number): { step: Float64Array; ramp: Float64Array } {
  const [step, ramp] = [new Float64Array(size), new Float64Array(size)];
  for (let at = 1; at < size; at++) {
    const after = size - at;
    step[at] = size / (at * after);
    ramp[at] = 1 / ((after * (after + 1) * (2 * after + 1)) / 6 - ((after * (after + 1)) / 2) ** 2 / size);
  }
  return { step, ramp };
}

/**
 * Finds which of several series change over their points, such that points in a random order get any finding at
 * most `level` of the time. Each is fitted with one step or one ramp at its best place. How unusual that fit is comes
 * from shuffling the points, in the same way for all series (Westfall and Young's minP), so it assumes nothing about
 * the values or how the series are related. NaN stands for a point without a value.
 */
export function changePoints(series: number[][], level: number): (ChangePoint | undefined)[] {
  const size = series[0]?.length ?? 0;
  if (size < FEWEST_POINTS) return series.map(() => undefined);
  const scales = scalesFor(size);
  const order = Int32Array.from({ length: size }, (_, at) => at);
  const best = { at: 0, isGradual: false };

  function fitOf(values: Float64Array): number {
    let [tail, ramp, most] = [0, 0, 0];
    for (let at = size - 1; at > 0; at--) {
      tail += values[order[at]];
      ramp += tail;
      // One last point that stands out is no change yet.
      if (at > size - 2) continue;
      const asStep = tail * tail * scales.step[at];
      const asRamp = ramp * ramp * scales.ramp[at];
      if (asStep <= most && asRamp <= most) continue;
      most = Math.max(asStep, asRamp);
      best.at = at;
      best.isGradual = asRamp > asStep;
    }
    return most;
  }

  const centred = series.map(centredOf);
  const varying = centred.filter((values) => values !== undefined);
  const observed = varying.map((values) => ({ fit: fitOf(values), ...best }));
  const fits = observed.map(({ fit }) => new Float64Array(SHUFFLES + 1).fill(fit));
  const random = seededRandom(size);
  for (let shuffle = 1; shuffle <= SHUFFLES; shuffle++) {
    for (let last = size - 1; last > 0; last--) {
      const [other, held] = [Math.floor(random() * (last + 1)), order[last]];
      order[last] = order[other];
      order[other] = held;
    }
    varying.forEach((values, at) => (fits[at][shuffle] = fitOf(values)));
  }
  const ranks = fits.map(ranksOf);
  const leastRanks = ranks.reduce(
    (least, own) => least.map((rank, at) => Math.min(rank, own[at])),
    new Float64Array(SHUFFLES + 1).fill(Infinity),
  );
  return centred.map((values) => {
    const place = values ? varying.indexOf(values) : -1;
    if (place < 0) return undefined;
    const p = leastRanks.filter((rank) => rank <= ranks[place][0]).length / (SHUFFLES + 1);
    return p <= level ? { at: observed[place].at, isGradual: observed[place].isGradual, p } : undefined;
  });
}

/** Undefined for a series that is the same everywhere. A point without a value gets the mean, and so no say. */
function centredOf(values: number[]): Float64Array | undefined {
  const known = values.filter(Number.isFinite);
  const mean = known.reduce((total, value) => total + value, 0) / known.length;
  const isFlat = known.every((value) => Math.abs(value - mean) <= 1e-9 * Math.max(1, Math.abs(mean)));
  return isFlat
    ? undefined
    : Float64Array.from(values, (value) => (Number.isFinite(value) ? value - mean : 0));
}

/** For each fit, how many are at least as good. Rounding must not tell equal fits apart. */
function ranksOf(fits: Float64Array): Float64Array {
  const sorted = fits.toSorted();
  return fits.map((fit) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < fit * (1 - 1e-9)) low = middle + 1;
      else high = middle;
    }
    return sorted.length - low;
  });
}

/** The level before a change, and the one that the series has reached. */
export function levelsAround(
  values: number[],
  { at, isGradual }: ChangePoint,
): { before: number; after: number } {
  const meanOf = (some: number[]): number => {
    const known = some.filter(Number.isFinite);
    return known.reduce((total, value) => total + value, 0) / known.length;
  };
  const edge = Math.max(2, Math.round((values.length - at) / 5));
  return {
    before: meanOf(values.slice(0, isGradual ? Math.max(at, 2) : at)),
    after: meanOf(values.slice(isGradual ? -edge : at)),
  };
}
