import type { Equation } from "../../algebra/equation";
import { allEquations, type Statement } from "../../algebra/statements";
import { commonZero, isCombination } from "../../math/common-point";
import { literal, operation } from "../../math/expression";
import { samplePoints } from "../../math/sample-points";
import type { Worksheet } from "../../worksheet";
import { type Rule, tex } from "../rule";

const MAX_FACTS = 16;
const MAX_UNKNOWNS = 8;

/** The problem's equations and the latest ones before a statement, where they share an unknown with it. */
function factsBefore(sheet: Worksheet, statement: Statement, unknowns: Set<string>): Equation[] {
  const related = sheet
    .once(allEquations)
    .filter(
      ({ order, equation }) =>
        order < statement.order && [...equation.unknowns].some((name) => unknowns.has(name)),
    );
  const givens = related.filter(({ chain }) => chain.step < 0).slice(0, MAX_FACTS / 2);
  return [...new Set([...givens, ...related.slice(-MAX_FACTS)])]
    .map(({ equation }) => equation)
    .filter((fact) => !fact.isIdentity);
}

function followsFrom(claim: Equation, facts: Equation[]): boolean {
  const unknowns = new Set([claim, ...facts].flatMap((equation) => [...equation.unknowns]));
  if (unknowns.size > MAX_UNKNOWNS) return false;
  const differences = facts.map(({ left, right }) => operation("-", left, right));
  // From facts that contradict each other, anything would follow.
  if (isCombination(literal("1"), differences, unknowns)) return false;
  if (isCombination(operation("-", claim.left, claim.right), differences, unknowns)) return true;
  return samplePoints(unknowns, true)
    .slice(3, 7)
    .some((start) => {
      const point = commonZero(differences, start);
      // Near zero, everything is nearly equal.
      return (
        point !== null &&
        [...claim.unknowns].every((name) => Math.abs(point.get(name)!) > 1e-3) &&
        claim.holds(point) === true
      );
    });
}

/** A step may put in what an earlier equation says, without a word about it. */
export const knownFacts: Rule = {
  name: "known-facts",
  applies({ statement, premises = [] }, sheet) {
    if (statement?.sign !== "=" || statement.equation.unknowns.has("i")) return false;
    const { equation } = statement;
    const given = premises.map((premise) => premise.equation);
    const unknowns = new Set([equation, ...given].flatMap((other) => [...other.unknowns]));
    // Any two equations in one unknown that share a root would pass for each other's reason.
    if (unknowns.size === 1 && given.length === 0 && statement.position === 0) return false;
    const facts = factsBefore(sheet, statement, unknowns);
    const pairs =
      given.length > 0 ? [] : facts.slice(-6).flatMap((a, at, all) => all.slice(at + 1).map((b) => [a, b]));
    return [...facts.map((fact) => [...given, fact]), ...pairs].some((some) => followsFrom(equation, some));
  },
  valid: [
    tex`We know $a^2+b^2=9$. Then $a^2+b^2+2ab=49 \implies 9+2ab=49$.`,
    [tex`We have $uv = 4$.`, tex`$u^2 + v^2 + 2uv = 25$, which simplifies to $u^2 + v^2 = 17$.`],
  ],
  invalid: [
    tex`We know $a^2+b^2=9$. Then $a^2+b^2+2ab=49 \implies 9+2ab=47$.`,
    [tex`We tried $2k = 6$.`, tex`Now $1 - k = 1 \implies k = 2$.`],
  ],
};
