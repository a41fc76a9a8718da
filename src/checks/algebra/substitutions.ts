import { type Expression, sizeOf, uses } from "../math/expression";
import { show, showValue } from "../math/show";
import { SUBSTITUTES } from "../words/cues";
import type { Worksheet } from "../worksheet";
import { Equation } from "./equation";
import type { Comparison, Knowledge } from "./knowledge";
import { claimOf, type Statement, wordsBefore } from "./statements";

/** Refutes a value that was put in wrongly. Says whether it had anything to report. */
export function checkSubstitution(
  sheet: Worksheet,
  statement: Statement,
  comparisons: Comparison[],
  known: Knowledge,
): boolean {
  return (
    checkFunctionValue(sheet, statement, known) ||
    checkEvaluation(sheet, statement, known) ||
    checkPutIn(sheet, statement, comparisons, known)
  );
}

/** f(x) = x² + 1, then f(3) = 11. */
function checkFunctionValue(sheet: Worksheet, statement: Statement, known: Knowledge): boolean {
  const { left, right, chain } = statement;
  const call = left.expression;
  if (call.kind !== "call" || left.unknowns.size !== 1 || right.unknowns.size > 0) return false;
  const definitions = known.recent.filter(
    ({ left: { expression } }) =>
      expression.kind === "call" &&
      expression.name === call.name &&
      expression.operands.every(({ kind }) => kind === "symbol"),
  );
  const definition = definitions.at(-1);
  // A function with several formulas is defined piece by piece; and f(n) = n is a condition on n.
  if (
    definition?.left.expression.kind !== "call" ||
    definitions.slice(0, -1).some(({ isDerived }) => !isDerived)
  )
    return false;
  if (
    /^(?:if|when|for(?! all| any| every))/.test(definition.chain.trail) ||
    sizeOf(definition.right.expression) < 3
  )
    return false;
  if (
    /(?:such that|for which|if|when|equation|satisf\w+|suppose|assume|try|form)\W*$/.test(
      definition.chain.lead,
    )
  )
    return false;
  const { operands } = definition.left.expression;
  if (operands.length !== call.operands.length) return false;
  const values = new Map<string, Expression>(
    operands.map((parameter, at) => [show(parameter), call.operands[at]]),
  );
  const claim = new Equation(definition.right.expression, right.expression).with(values);
  const holds = claim.unknowns.size === 0 ? claim.holds(new Map()) : null;
  if (holds) sheet.verify(chain.step, "substituted");
  else if (holds === false) {
    const message = `${definition.equation} makes ${show(call)} ${showValue(claim.left, true)}, not ${showValue(claim.right, true)}`;
    sheet.challenge(claimOf(statement, "substitution", message, [definition]));
  }
  return holds !== null;
}

/** x = 3, then 2x + 1 = 2 × 4 + 1. */
function checkEvaluation(sheet: Worksheet, statement: Statement, known: Knowledge): boolean {
  const { equation, right, chain, defines, position } = statement;
  if (defines || right.unknowns.size > 0) return false;
  const claim = known.reduce(equation);
  if (claim.unknowns.size > 0 || claim.holds(new Map()) !== false) return false;
  const sources = [...equation.unknowns].flatMap((name) => known.soleValueOf(name) ?? []);
  const written = chain.sides[position + 1]!.expression;
  const isPlain =
    sources.length === equation.unknowns.size &&
    sources.every((source) => chain.step - source.chain.step <= 2);
  if (
    isPlain &&
    sizeOf(equation.left) > 3 &&
    isFilledIn(equation.left, written, new Set()) &&
    !uses(written, "°")
  ) {
    const values = sources.map((source) => source.equation).join(" and ");
    const message = `with ${values}, ${show(equation.left)} is ${show(claim.left)}, not ${show(written)}`;
    sheet.challenge(claimOf(statement, "substitution", message, sources));
  } else sheet.tally(chain.step, "looseValues");
  return true;
}

/** y = 2x and x + y = 9, then "substituting, x + 3x = 9". */
function checkPutIn(
  sheet: Worksheet,
  statement: Statement,
  comparisons: Comparison[],
  known: Knowledge,
): boolean {
  const { chain, left, position } = statement;
  const failed = comparisons.filter(
    ({ fact, premise, agrees }) => premise !== fact.equation && agrees === false,
  );
  if (failed.length === 0) return false;
  const written = new Equation(left.expression, chain.sides[position + 1]!.expression);
  const source = failed.find(
    ({ fact: { equation } }) =>
      sizeOf(equation.left) + sizeOf(equation.right) > 5 &&
      isFilledIn(equation.left, written.left, written.unknowns) &&
      isFilledIn(equation.right, written.right, written.unknowns),
  );
  const isClear = (name: string): boolean =>
    written.unknowns.has(name) ||
    known.recent.filter(({ defines, isDerived }) => defines?.name === name && !isDerived).length <= 1;
  if (
    source &&
    [...source.fact.equation.unknowns].every(isClear) &&
    SUBSTITUTES.test(wordsBefore(sheet, statement)) &&
    comparisons.every(({ agrees }) => agrees !== null)
  ) {
    const message = `putting the values into ${source.fact.equation} gives ${source.premise}, not ${written}`;
    sheet.challenge(claimOf(statement, "substitution", message, [source.fact]));
  } else sheet.tally(chain.step, "looseSubstitutions");
  return true;
}

/** Whether `filled` is `template` with something in place of each unknown but those `kept`, and nothing else changed. */
export function isFilledIn(template: Expression, filled: Expression, kept: Set<string>): boolean {
  if (template.kind === "symbol") return !kept.has(template.name) || filled.kind === "symbol";
  if (template.kind === "number") return filled.kind === "number" && filled.value === template.value;
  const isAlike =
    "operands" in filled &&
    filled.name === template.name &&
    filled.operands.length === template.operands.length;
  return isAlike && template.operands.every((operand, at) => isFilledIn(operand, filled.operands[at], kept));
}
