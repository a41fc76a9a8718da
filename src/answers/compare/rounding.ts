import { evaluate } from "../../checks/math/evaluate";
import { decimalPlaces, type Expression, hasDecimals, plainNumber } from "../../checks/math/expression";
import { exactValue } from "../../checks/math/rational";
import type { Verdict } from "./verdict";

const ASKS_TO_ROUND =
  /\b(?:nearest|round(?:ed)? (?:to|your|the|off)|decimal places?|significant|approximate|accurate to|estimate)/i;
const E: ReadonlyMap<string, number> = new Map([["e", Math.E]]);

interface Figures {
  count: number;
  /** The worth of the last one. */
  unit: number;
  /** It ends as halves, quarters and eighths do, so it was hardly rounded. */
  looksExact: boolean;
}

/** Of a decimal such as 6.67 or 1.2 × 10⁵. */
function figuresOf(expression: Expression): Figures | null {
  const isScaled =
    expression.kind === "operation" && expression.name === "*" && !hasDecimals(expression.operands[1]);
  const power = isScaled ? Math.log10(evaluate(expression.operands[1])) : 0;
  const number = plainNumber(isScaled ? expression.operands[0] : expression);
  if (!number || !Number.isInteger(power) || decimalPlaces(number) === 0 || number.value === 0) return null;
  return {
    count: number.digits.replace(".", "").replace(/^0+/, "").length,
    unit: Math.abs(evaluate(expression) / number.value) * 10 ** -decimalPlaces(number),
    looksExact: Number.isInteger(number.value * 8),
  };
}

/** For two values that are not equal: whether that is only because one of them is rounded. */
export function sameRounded(answer: Expression, gold: Expression, problem: string): Verdict {
  const [given, wanted] = [figuresOf(answer), figuresOf(gold)];
  const gap = Math.abs(evaluate(answer, E) - evaluate(gold, E));
  const roundsTo = ({ unit }: Figures): boolean => gap <= unit * 0.500001;
  if (wanted && gap < wanted.unit * 0.999 && (!given || given.unit < wanted.unit)) {
    const denominator = exactValue(answer)?.[1];
    const isAsked = ASKS_TO_ROUND.test(problem);
    if (!isAsked && (wanted.looksExact || wanted.count < 2 || denominator === 1n)) return false;
    // Two figures are enough to tell 1/3 from other simple fractions.
    const isSimple = !given && denominator !== undefined && denominator <= 12n && wanted.unit < 0.05;
    // A problem that says how to round has not been answered by other digits.
    return (roundsTo(wanted) && (wanted.count > 2 || isSimple) && !(isAsked && given)) || null;
  }
  if (!given || !roundsTo(given) || given.count < 2) return false;
  if (!wanted) return ASKS_TO_ROUND.test(problem) && (given.count > 2 || null);
  return !wanted.looksExact && ((given.count > 2 && !ASKS_TO_ROUND.test(problem)) || null);
}
