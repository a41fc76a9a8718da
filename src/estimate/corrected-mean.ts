import { type Interval, t95, Z_95 } from "../support/intervals";
import { mean, sum } from "../support/numbers";

/** The judge's value on every sample, and the true one on a random few. */
export interface Observations {
  predicted: number[];
  truth: (number | null)[];
  /** Equal for the samples of one problem. Without it, all are independent. */
  problems?: number[];
}

export interface CorrectedMean extends Interval {
  estimate: number;
  /** How much of the judge's mean goes into the estimate: λ in prediction-powered inference. */
  weight: number;
  /** How many more labels would halve the interval; null if labelling every sample would not. */
  labelsToHalve: number | null;
}

interface Point {
  x: number;
  y: number;
  weight: number;
}

/** The least-squares line through weighted points, read at one place. */
interface Fit {
  value: number;
  slope: number;
  /** What one unit of a point's weight adds to the error of `value`. */
  errorOf(point: Point): number;
}

function fitAt(place: number, points: Point[]): Fit {
  const total = (term: (point: Point) => number): number =>
    sum(points.map((point) => point.weight * term(point)));
  const size = total(() => 1);
  const [x, y] = [total((point) => point.x) / size, total((point) => point.y) / size];
  const spread = points.every((point) => point.x === points[0].x)
    ? Infinity
    : total((point) => (point.x - x) ** 2);
  const slope = total((point) => (point.x - x) * (point.y - y)) / spread;
  return {
    value: y + slope * (place - x),
    slope,
    errorOf: (point) =>
      (point.y - y - slope * (point.x - x)) * (1 / size + ((place - x) * (point.x - x)) / spread),
  };
}

const rangeOf = (values: number[]): Interval => ({
  low: values.reduce((a, b) => Math.min(a, b)),
  high: values.reduce((a, b) => Math.max(a, b)),
});

/**
 * A few labels often show no disagreement, or no positive, and a normal interval then has no width. As in Agresti and
 * Coull's interval, imaginary labels are added: a low and a high one at each end of the judge's range.
 */
function imaginaryLabels(judged: Interval, average: number, truth: Interval): Point[] {
  const share = judged.high > judged.low ? (average - judged.low) / (judged.high - judged.low) : 0.5;
  return [truth.low, truth.high].flatMap((y) => [
    { x: judged.low, y, weight: (Z_95 ** 2 / 2) * Math.max(0.5, 1 - share) },
    { x: judged.high, y, weight: (Z_95 ** 2 / 2) * Math.max(0.5, share) },
  ]);
}

/**
 * The true mean with its 95% interval, by prediction-powered inference: the labels' mean, moved by λ times how far the
 * judge's mean on all samples lies from its mean on the labelled ones. λ is the slope of the labels on the judge, so a
 * useless judge changes nothing. Null where there are too few labels.
 */
export function correctedMean({ predicted, truth, problems }: Observations): CorrectedMean | null {
  const labels = truth.flatMap((y, at) => (y === null ? [] : [{ x: predicted[at], y, weight: 1, at }]));
  const isRate = labels.every(({ y }) => y === 0 || y === 1);
  if (labels.length < (isRate ? 1 : 3)) return null;
  const [size, average, judged] = [predicted.length, mean(predicted), rangeOf(predicted)];
  const seen = rangeOf(labels.map(({ y }) => y));
  const bounds = isRate
    ? { low: 0, high: 1 }
    : seen.high > seen.low
      ? seen
      : rangeOf([seen.low, judged.low, judged.high]);
  const imaginary = imaginaryLabels(judged, average, bounds);
  const judgeVariance = sum(predicted.map((x) => (x - average) ** 2)) / size ** 2;
  const clamp = (value: number): number => (isRate ? Math.min(1, Math.max(0, value)) : value);
  const varianceOf = (points: Point[], { errorOf }: Fit): number =>
    sum(points.map((point) => point.weight * errorOf(point) ** 2));

  /** As if there were `times` as many labels like these, and no two samples shared a problem. */
  function independent(times: number): { fit: Fit; half: number } {
    const points = [...labels.map((label) => ({ ...label, weight: times })), ...imaginary];
    const fit = fitAt(average, points);
    // The line is fitted to the same few points, so their residuals understate its error.
    const count = Math.round(sum(points.map(({ weight }) => weight)));
    const variance = varianceOf(points, fit) * (count / (count - 2)) ** 2;
    const quantile = t95(isRate ? count - 2 : Math.round(labels.length * times) - 2);
    return { fit, half: quantile * Math.sqrt(variance + fit.slope ** 2 * judgeVariance) };
  }

  function clusteredHalf(fit: Fit, problems: number[]): number {
    const errors = new Map<number, number>();
    const add = (at: number, error: number): unknown =>
      errors.set(problems[at], (errors.get(problems[at]) ?? 0) + error);
    predicted.forEach((x, at) => add(at, (fit.slope * (x - average)) / size));
    for (const label of labels) add(label.at, fit.errorOf(label));
    if (errors.size < 2 || errors.size === size) return 0;
    const variance = (sum([...errors.values()].map((error) => error ** 2)) * errors.size) / (errors.size - 1);
    return t95(errors.size - 1) * Math.sqrt(variance + varianceOf(imaginary, fit));
  }

  function labelsToHalve(): number | null {
    const widthAt = (count: number): number => {
      const { fit, half } = independent(count / labels.length);
      return clamp(fit.value + half) - clamp(fit.value - half);
    };
    const wanted = widthAt(labels.length) / 2;
    if (widthAt(size) > wanted) return null;
    let [few, enough] = [labels.length, size];
    while (enough - few > 1) {
      const middle = Math.floor((few + enough) / 2);
      if (widthAt(middle) > wanted) few = middle;
      else enough = middle;
    }
    return enough - labels.length;
  }

  const { fit, half: plainHalf } = independent(1);
  const half = Math.max(plainHalf, problems ? clusteredHalf(fit, problems) : 0);
  const { value, slope } = fitAt(average, labels);
  const estimate = clamp(value);
  return {
    estimate,
    low: Math.min(estimate, clamp(fit.value - half)),
    high: Math.max(estimate, clamp(fit.value + half)),
    weight: slope,
    get labelsToHalve() {
      return labelsToHalve();
    },
  };
}
