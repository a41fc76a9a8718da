import { InputError } from "../support/errors";
import { asNumberKey, fingerprint } from "../support/hash";
import { count } from "../support/words";
import type { LabelledSolution } from "./labelled-solutions";
import { placesOf } from "./listed";

export type Part = "training" | "validation" | "heldOut";

/** Problems are dealt out in this order, over and over: the first five reach every part, and twenty go 13, 3, 4. */
const DEAL = [..."thvtttthtvtthtttvtht"].map(
  (letter) => ({ t: "training", v: "validation", h: "heldOut" })[letter] as Part,
);
const MIN_PROBLEMS_PER_CLASS = 5;
const MIN_STEPS = 30;

type Labels = Pick<LabelledSolution, "key" | "targets">;

const [HAS_RIGHT, HAS_WRONG] = [1, 2];

/** Which kinds of step each problem has: all that a split needs to know. */
export class ProblemTally {
  private readonly kinds = new Map<string, number>();
  private steps = 0;

  add({ key, targets }: Labels): void {
    let kinds = this.kinds.get(key) ?? 0;
    for (const target of targets) {
      if (target === null) continue;
      kinds |= target >= 0.5 ? HAS_RIGHT : HAS_WRONG;
      this.steps++;
    }
    this.kinds.set(key, kinds);
  }

  /**
   * Gives each problem, with all its solutions, to one part. Problems with only right steps, only wrong steps
   * and both are dealt apart, so that each part has its share of each even when labels are few.
   */
  split(seed: number): Map<string, Part> {
    const [keys, kinds] = [[...this.kinds.keys()], [...this.kinds.values()]];
    const having = (kind: number): number => kinds.filter((own) => own & kind).length;
    requireEnough(this.steps, having(HAS_RIGHT), having(HAS_WRONG));
    const ranks = keys.map((key) => rankOf(key, seed));
    const dealt = [0, 0, 0, 0];
    const parts = new Map<string, Part>();
    for (const at of placesOf(keys).sort((a, b) => ranks[a] - ranks[b]))
      parts.set(keys[at], DEAL[dealt[kinds[at]]++ % DEAL.length]);
    return parts;
  }
}

export function splitByProblem(solutions: Iterable<Labels>, seed: number): Map<string, Part> {
  const tally = new ProblemTally();
  for (const solution of solutions) tally.add(solution);
  return tally.split(seed);
}

/** A problem's place in a seeded order, in which the order of the rows plays no part. */
export function rankOf(key: string, seed: number): number {
  return asNumberKey(fingerprint(String(seed), key));
}

function requireEnough(steps: number, withRight: number, withWrong: number): void {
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
