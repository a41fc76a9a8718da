import { InputError } from "../support/errors";
import { grouped } from "../support/grouped";
import { fingerprint } from "../support/hash";
import { count } from "../support/words";
import type { LabelledSolution } from "./labelled-files";

export type Part = "training" | "validation" | "heldOut";

/** Problems are dealt out in this order, over and over: the first five reach every part, and twenty go 13, 3, 4. */
const DEAL = [..."thvtttthtvtthtttvtht"].map(
  (letter) => ({ t: "training", v: "validation", h: "heldOut" })[letter] as Part,
);
const MIN_PROBLEMS_PER_CLASS = 5;
const MIN_STEPS = 30;

/**
 * Gives each problem, with all its solutions, to one part. Problems with only right steps, only wrong steps
 * and both are dealt apart, so that each part has its share of each even when labels are few.
 */
export function splitByProblem(solutions: readonly LabelledSolution[], seed: number): Map<string, Part> {
  const problems = [...grouped(solutions, ({ key }) => key)].map(([key, members]) => {
    const targets = members.flatMap((member) => member.targets).filter((target) => target !== null);
    const [right, wrong] = [true, false].map(
      (isRight) => targets.filter((target) => target >= 0.5 === isRight).length,
    );
    return { key, right, wrong, rank: fingerprint(String(seed), key) };
  });
  requireEnough(problems);
  const parts = new Map<string, Part>();
  const ranked = problems.sort((a, b) => (a.rank < b.rank ? -1 : 1));
  for (const stratum of grouped(ranked, ({ right, wrong }) => `${right > 0} ${wrong > 0}`).values()) {
    stratum.forEach(({ key }, at) => parts.set(key, DEAL[at % DEAL.length]));
  }
  return parts;
}

function requireEnough(problems: { right: number; wrong: number }[]): void {
  const steps = problems.reduce((total, { right, wrong }) => total + right + wrong, 0);
  const [withRight, withWrong] = (["right", "wrong"] as const).map(
    (kind) => problems.filter((problem) => problem[kind] > 0).length,
  );
  if (steps >= MIN_STEPS && Math.min(withRight, withWrong) >= MIN_PROBLEMS_PER_CLASS) return;
  const found =
    steps === 0
      ? "No step is labelled"
      : withWrong === 0 || withRight === 0
        ? `All ${count(steps, "labelled step")} are ${withWrong === 0 ? "right" : "wrong"}`
        : `There are too few labels: ${count(steps, "step")}, with right ones in ${count(withRight, "problem")} and wrong ones in ${withWrong}`;
  throw new InputError(
    `${found}. Training needs at least ${MIN_STEPS} labelled steps, with right ones in ${MIN_PROBLEMS_PER_CLASS} problems ` +
      `and wrong ones in ${MIN_PROBLEMS_PER_CLASS}. Showing a gain usually takes a hundred problems or more.`,
  );
}
