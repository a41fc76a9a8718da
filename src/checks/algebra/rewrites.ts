import { evaluate, nearlyEqual } from "../math/evaluate";
import { type Expression, unknownsOf, uses } from "../math/expression";
import { samplePoints } from "../math/sample-points";
import { show } from "../math/show";
import type { Chain } from "../text/chains";
import { NAMES_EXPRESSION, REWRITES, SETS_UP, SUBSTITUTES, WRITTEN_AS } from "../words/cues";
import type { Worksheet } from "../worksheet";
import type { Equation } from "./equation";
import { showUnequal } from "./evidence";
import type { Comparison, Knowledge } from "./knowledge";
import { areIdentical, claimOf, isSameSet, isWithin, type Statement } from "./statements";

/** Names that are no free variable: f(x), a segment AB, and constants or operators such as e and E[…]. */
export const NOT_FREE = /[(]|^[A-Z]{2}|^(?:e|E|omega)$/;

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
  const { equation, chain, left, right, defines } = statement;
  const { unknowns } = equation;
  if (defines || !isSameSet(withoutI(left.unknowns), withoutI(right.unknowns))) return false;
  const point = [...unknowns].some((name) => NOT_FREE.test(name)) ? null : equation.counterexample;
  if (!point || later.some((other) => other.chain !== chain && solves(other.equation, equation)))
    return false;

  const isOffered =
    isLaterInChain(statement) ||
    (sheet.edition.number >= 2 && opensRewriting(statement)) ||
    (sheet.edition.number >= 2 &&
      WRITTEN_AS.test(chain.lead) &&
      !/equat|side/.test(chain.lead.slice(-150))) ||
    (unknowns.has("i") && unknowns.size === 1) ||
    (comparisons.length === 0 &&
      (isCued(sheet, chain) || isOffByConstant(equation) || isTermsCombined(equation)));
  if (!isOffered || mayRestOnConstraints(statement, known)) {
    sheet.tally(chain.step, isOffered ? "doubtfulRewrites" : "looseRewrites");
    return isOffered;
  }
  sheet.challenge(claimOf(statement, "algebra", showUnequal(equation, point)));
  return true;
}

/**
 * Refutes x² − 5x + 6 = (x − 2)(x + 3) after x² − 5x + 6 = 0. Read as an equation it would pass, since the two
 * share a root. Says whether it had anything to report.
 */
export function checkFactoring(sheet: Worksheet, statement: Statement, known: Knowledge): boolean {
  const { equation } = statement;
  const { left, right } = equation;
  if (right.kind !== "operation" || right.name !== "*" || !right.operands.every(isSum)) return false;
  const isSetToZero = known.recent.some(
    (fact) => fact.right.value === 0 && show(fact.equation.left) === show(left),
  );
  const point = isSetToZero && isSameSet(unknownsOf(left), unknownsOf(right)) && equation.counterexample;
  if (point) sheet.challenge(claimOf(statement, "algebra", showUnequal(equation, point)));
  return Boolean(point);
}

const isSum = (part: Expression): boolean => part.kind === "operation" && "+-".includes(part.name);

const withoutI = (names: Set<string>): Set<string> => new Set([...names].filter((name) => name !== "i"));

function solves(later: Equation, earlier: Equation): boolean {
  return (
    isSameSet(later.unknowns, earlier.unknowns) && !later.isIdentity && later.agreesWith(earlier) === true
  );
}

/** After `S = …`, each further equals sign rewrites; after `0 = …` it may still state an equation. */
function isLaterInChain({ chain, position }: Statement): boolean {
  return chain.continues || (position > 0 && chain.sides[0]?.unknowns.size !== 0);
}

/** The first link of a chain that is said to work on an expression, and goes on by rewriting. */
function opensRewriting({ chain: { sides, signs, lead }, equation }: Statement): boolean {
  const [, second, third] = sides;
  const near = lead.slice(-150);
  // A Greek letter is often a root that the words define, such as the golden ratio.
  const isNamed = [...equation.unknowns].some((name) => /^(?:alpha|beta|(?:var)?phi|tau)/.test(name));
  const isSaid = REWRITES.test(near) || NAMES_EXPRESSION.test(near);
  if (isNamed || !isSaid || /equa|both sides|solv/.test(near) || SUBSTITUTES.test(near)) return false;
  return signs.every((sign) => sign === "=") && Boolean(third?.unknowns.size) && areIdentical(second, third);
}

function isCued({ problem }: Worksheet, { lead, trail }: Chain): boolean {
  const near = lead.slice(-150);
  const isAsked = REWRITES.test(problem.text.slice(0, 40).toLowerCase()) && !problem.text.includes("=");
  return (isAsked || REWRITES.test(`${near} ${trail}`)) && !SETS_UP.test(near) && !SUBSTITUTES.test(near);
}

/** (x + 3)² = x² + 6x + 6 has no solution to be solved for, so it can only be meant as an expansion. */
function isOffByConstant({ left, right, unknowns }: Equation): boolean {
  const gaps = samplePoints(unknowns).map((point) => evaluate(left, point) - evaluate(right, point));
  const hasBracket = (side: Expression): boolean =>
    side.kind === "operation" && side.name === "*" && side.operands.some(isSum);
  const isExpansion = uses(right, "^") || hasBracket(left) !== hasBracket(right);
  return isExpansion && gaps.every((gap) => nearlyEqual(gap, gaps[0], 1e-6));
}

/** No one sets out to solve 3x + 2x = 6x or x² · x³ = x⁶. */
function isTermsCombined({ left, right, unknowns }: Equation): boolean {
  const isTerm = (part: Expression): boolean => /^\d*[a-z](?:\^\d+)?$/.test(show(part));
  const isWork = left.kind === "operation" && "+-*".includes(left.name) && left.operands.every(isTerm);
  if (unknowns.size !== 1 || !isWork || !isTerm(right)) return false;
  const powers = new Set([...left.operands, right].map((term) => show(term).split("^")[1] ?? "1"));
  return left.name === "*" ? !powers.has("1") : powers.size === 1;
}

/** A single constraint that we can solve has been tried already; a step may also rest on several, or on complex roots. */
function mayRestOnConstraints({ equation, chain }: Statement, known: Knowledge): boolean {
  const constraints = known.recent.filter((fact) => {
    const isOwnClaim =
      fact.chain !== chain &&
      fact.position === 0 &&
      !fact.chain.continues &&
      !fact.defines &&
      !fact.isDerived;
    return (
      isOwnClaim && !fact.equation.unknowns.has("i") && isWithin(fact.equation.unknowns, equation.unknowns)
    );
  });
  return constraints.length > 1 || constraints.some((fact) => equation.holdsGiven(fact.equation) === null);
}
