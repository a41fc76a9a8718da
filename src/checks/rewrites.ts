import { REWRITES, SUBSTITUTES } from "./cues";
import type { Equation } from "./equation";
import { showPoint, showSides } from "./evidence";
import type { Comparison, Knowledge } from "./knowledge";
import { evaluate, nearlyEqual } from "./math/evaluate";
import { uses } from "./math/expression";
import { samplePoints } from "./math/sample-points";
import { show } from "./math/show";
import { isSameSet, isWithin, type Statement } from "./statements";
import type { Worksheet } from "./worksheet";

const SETS_UP = /equation|side|equat|\bset|solv|such that|condition|given|satisf|equal/;

/** (x + 3)² = x² + 6x + 6 has no solution to be solved for, so it can only be meant as an expansion. */
function isOffByConstant({ left, right, unknowns }: Equation): boolean {
  const gaps = samplePoints(unknowns).map((point) => evaluate(left, point) - evaluate(right, point));
  return uses(right, "^") && gaps.every((gap) => nearlyEqual(gap, gaps[0], 1e-6));
}

/**
 * Refutes `A = B` where B is offered as another way to write A, by a point where they differ. An equation to be
 * solved is not such a claim. Says whether it had anything to report.
 */
export function checkRewrite(
  sheet: Worksheet,
  statement: Statement,
  comparisons: Comparison[],
  known: Knowledge,
  later: Statement[],
): boolean {
  const { equation, chain, left, right, position } = statement;
  const { unknowns, counterexample } = equation;
  const isComplex = unknowns.has("i");
  const variables = (names: Set<string>): Set<string> => new Set([...names].filter((name) => name !== "i"));
  if (!counterexample || statement.defines || !isSameSet(variables(left.unknowns), variables(right.unknowns)))
    return false;
  if ([...unknowns].some((name) => /[(]|^[A-Z]{2}|^(?:e|E|omega)$/.test(name))) return false;
  const isSolved = later.some(
    (other) =>
      other.chain !== chain &&
      !other.equation.isIdentity &&
      isSameSet(other.equation.unknowns, unknowns) &&
      other.equation.agreesWith(equation),
  );
  if (isSolved) return false;
  const near = chain.lead.slice(-150);
  const head = chain.sides[0];
  const isAsked =
    REWRITES.test(sheet.problem.text.slice(0, 40).toLowerCase()) && !sheet.problem.text.includes("=");
  const isCued =
    (isAsked || REWRITES.test(`${near} ${chain.trail}`)) && !SETS_UP.test(near) && !SUBSTITUTES.test(near);
  const constraints = known.recent.filter(
    (fact) =>
      fact.chain !== chain &&
      !fact.defines &&
      !fact.isDerived &&
      !fact.chain.continues &&
      fact.position === 0 &&
      !fact.equation.unknowns.has("i") &&
      isWithin(fact.equation.unknowns, unknowns),
  );
  // One constraint that we can solve has been tried already; a step may also rest on several, or on complex roots.
  const mayBeConstrained =
    constraints.length > 1 || constraints.some((fact) => equation.holdsGiven(fact.equation) === null);
  const isLater = chain.continues || (position > 0 && head?.unknowns.size !== 0);
  const isClaimed =
    isLater ||
    ((isCued || isOffByConstant(equation)) && comparisons.length === 0) ||
    (isComplex && unknowns.size === 1);
  if (!isClaimed || mayBeConstrained) {
    sheet.tally(chain.step, isClaimed ? "doubtfulRewrites" : "looseRewrites");
    return isClaimed;
  }
  const evidence = isComplex
    ? ", since i^2 = −1"
    : `: at ${showPoint(counterexample, equation)}, ${showSides(equation, counterexample)}`;
  sheet.refute(chain.step, chain.lead, {
    kind: "algebra",
    message: `${show(equation.left)} is not ${show(equation.right)}${evidence}`,
    span: statement.span,
  });
  return true;
}
