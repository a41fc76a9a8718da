import { evaluate, type Point } from "../math/evaluate";
import { ELIMINATES } from "../words/cues";
import type { Worksheet } from "../worksheet";
import type { Equation } from "./equation";
import { showPoint } from "./evidence";
import type { Knowledge } from "./knowledge";
import { claimOf, isSameSet, isWithin, type Statement, wordsBefore } from "./statements";

const MAX_EQUATIONS = 5;

/**
 * Checks what is drawn from two linear equations in two unknowns, at the one point that satisfies both. Says
 * whether it had anything to report.
 */
export function checkElimination(sheet: Worksheet, statement: Statement, known: Knowledge): boolean {
  const { equation, chain } = statement;
  if (!ELIMINATES.test(wordsBefore(sheet, statement))) return false;
  const facts = known.recent
    .map((fact) => fact.equation)
    .filter(({ unknowns }) => unknowns.size > 1)
    .slice(0, MAX_EQUATIONS);
  const systems = facts.flatMap((second, at) =>
    facts.slice(at + 1).flatMap((first) => {
      const point = isWithin(equation.unknowns, first.unknowns) && crossingOf(first, second);
      return point ? [{ first, second, point, holds: equation.holds(point) }] : [];
    }),
  );
  if (systems.some(({ holds }) => holds)) {
    statement.isDerived = true;
    sheet.verify(chain.step, "derived");
    return true;
  }
  const isOffered = statement.position === 0 && ELIMINATES.test(chain.lead);
  // With equations in other unknowns about, these two need not be the ones meant.
  const isSoleSystem =
    systems.length > 0 && facts.every(({ unknowns }) => isSameSet(unknowns, facts[0].unknowns));
  if (!isOffered || !isSoleSystem || systems.some(({ holds }) => holds === null)) return false;
  const { first, second, point } = systems[0];
  const message = `${equation} does not follow from ${first} and ${second}: ${showPoint(point, first)} satisfies both, but not this one`;
  const premises = known.recent.filter((fact) => fact.equation === first || fact.equation === second);
  sheet.challenge(claimOf(statement, "equation", message, premises));
  return true;
}

/** Where two lines meet; null if they are parallel, or if either is no line. */
function crossingOf(first: Equation, second: Equation): Point | null {
  if (first.unknowns.size !== 2 || !isSameSet(first.unknowns, second.unknowns)) return null;
  const [x, y] = first.unknowns;
  const at = (across: number, up: number): Point => new Map<string, number>().set(x, across).set(y, up);
  const lines = [first, second].map(({ left, right }) => {
    const height = (point: Point): number => evaluate(left, point) - evaluate(right, point);
    const c = height(at(0, 0));
    const [a, b] = [height(at(1, 0)) - c, height(at(0, 1)) - c];
    return Math.abs(height(at(2.3, 3.7)) - (2.3 * a + 3.7 * b + c)) < 1e-6 ? { a, b, c } : null;
  });
  const [p, q] = lines;
  const determinant = p && q ? p.a * q.b - p.b * q.a : 0;
  if (!p || !q || Math.abs(determinant) < 1e-9) return null;
  return at((p.b * q.c - p.c * q.b) / determinant, (p.c * q.a - p.a * q.c) / determinant);
}
