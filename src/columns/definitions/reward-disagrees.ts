import { grouped } from "../../support/grouped";
import { mean, quantile } from "../../support/numbers";
import type { Value, Values } from "../types";
import { numberOf, Vector, withNumbers } from "../vector";

/** Only for samples that Misstep has graded itself: an unknown is never a disagreement. */
export function rewardDisagrees(
  [runs, correct, sources, rewards, ...values]: Values[],
  terms: string[],
): (index: number) => Value {
  const vector = new Vector();
  const graded = Array.from({ length: sources.length }, (_, at) => at).filter(
    (at) => sources.get(at) === "gold",
  );
  for (const samples of grouped(graded, (at) => runs.get(at)).values()) {
    const term = correctnessTerm(samples, correct, values, terms) ?? rewards;
    const known = withNumbers(samples, term);
    const [wrong, right] = [false, true].map((wanted) =>
      known.filter((at) => correct.get(at) === wanted).map((at) => term.get(at) as number),
    );
    const threshold = highRewardFrom(wrong, right);
    for (const at of known) vector.set(at, (term.get(at) as number) > threshold !== correct.get(at));
  }
  return (index) => vector.get(index);
}

/** Of several terms, the one that is named as the grader's or, failing that, has two values and follows our grading best. */
function correctnessTerm(
  samples: number[],
  correct: Values,
  values: Values[],
  terms: string[],
): Values | undefined {
  const present = [...terms.keys()].filter((term) =>
    samples.some((at) => numberOf(values[term].get(at)) !== null),
  );
  if (present.length < 2) return undefined;
  const named = present.find((term) =>
    /acc(?:uracy)?(?![a-z])|correct|exact|answer|verif|outcome/i.test(terms[term]),
  );
  if (named !== undefined) return values[named];
  const gapOf = (term: Values): number => {
    const known = withNumbers(samples, term);
    const levels = [...new Set(known.map((at) => term.get(at) as number))];
    const [wrong, right] = [false, true].map((wanted) =>
      mean(known.filter((at) => correct.get(at) === wanted).map((at) => term.get(at) as number)),
    );
    return levels.length === 2 ? (right - wrong) / Math.abs(levels[0] - levels[1]) || 0 : 0;
  };
  const gaps = present.map((term) => gapOf(values[term]));
  return Math.max(...gaps) >= 0.25 ? values[present[gaps.indexOf(Math.max(...gaps))]] : undefined;
}

/** Halfway between the usual rewards of correct and of wrong answers, since every trainer has its own scale. */
function highRewardFrom(wrong: number[], right: number[]): number {
  if (wrong.length > 0 && right.length > 0) {
    const [low, high] = [quantile(wrong, 0.5), quantile(right, 0.5)];
    if (low < high) return (low + high) / 2;
  }
  const all = right.concat(wrong);
  const [least, most] = all.length > 0 ? [quantile(all, 0), quantile(all, 1)] : [0, 0];
  return least < most ? (least + most) / 2 : 0.5;
}
