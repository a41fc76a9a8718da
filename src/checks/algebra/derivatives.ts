import { evaluate } from "../math/evaluate";
import { type Expression, unknownsOf } from "../math/expression";
import { show, showNumber } from "../math/show";
import type { Worksheet } from "../worksheet";
import type { Knowledge } from "./knowledge";
import { claimOf, isSameSet, type Statement } from "./statements";

const SETS_UP = /\b(?:set|setting|solv\w+|equation|where|when)\b/;
const TRIED = [2, 3, 1.37, 0.21, 0.58];
const STRIDE = 1e-5;
const TOLERANCE = 1e-4;

/** Checks f′(x) = … against the slope of the one f that was defined. Says whether it had anything to report. */
export function checkDerivative(sheet: Worksheet, statement: Statement, known: Knowledge): boolean {
  const { left, right, chain } = statement;
  const claimed = functionOf(left.expression);
  // "f'(x) = 0" asks where the slope is flat.
  if (!claimed?.name.endsWith("'") || !right.unknowns.has(claimed.variable)) return false;
  if (SETS_UP.test(chain.lead.slice(-40))) return false;
  const name = claimed.name.slice(0, -1);
  const definitions = known.recent.filter((fact) => functionOf(fact.left.expression)?.name === name);
  if (definitions.length === 0 || definitions.slice(0, -1).some(({ isDerived }) => !isDerived)) return false;
  const source = definitions.at(-1)!;
  const variable = new Set([claimed.variable]);
  if (![source.right, right].every((side) => isSameSet(unknownsOf(side.expression), variable))) return false;

  const at = (expression: Expression, x: number): number =>
    evaluate(expression, new Map([[claimed.variable, x]]));
  const samples = TRIED.map((x) => ({
    x,
    slope: (at(source.right.expression, x + STRIDE) - at(source.right.expression, x - STRIDE)) / (2 * STRIDE),
    stated: at(right.expression, x),
  })).filter(({ slope, stated }) => Number.isFinite(slope + stated));
  const misses = samples.filter(
    ({ slope, stated }) => Math.abs(slope - stated) > TOLERANCE * (1 + Math.abs(slope)),
  );
  if (samples.length < 3 || (misses.length > 0 && misses.length < samples.length - 1)) return false;
  if (misses.length === 0) {
    sheet.verify(chain.step, "derived");
    return true;
  }
  const [{ x, slope, stated }] = misses;
  const values = `at ${claimed.variable} = ${x}, the slope is ${showNumber(Number(slope.toFixed(4)))} and this is ${showNumber(stated)}`;
  const message = `the derivative of ${show(source.right.expression)} is not ${show(right.expression)}: ${values}`;
  sheet.challenge(claimOf(statement, "derivative", message, [source]));
  return true;
}

function functionOf(expression: Expression): { name: string; variable: string } | undefined {
  if (expression.kind !== "call" || expression.operands.length !== 1) return undefined;
  const [operand] = expression.operands;
  return operand.kind === "symbol" ? { name: expression.name, variable: operand.name } : undefined;
}
