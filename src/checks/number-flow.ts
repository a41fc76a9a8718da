import { COMMON, isRoundPartOf, valueOf } from "./hints";
import { plainNumber } from "./math/expression";
import type { Worksheet } from "./worksheet";

const MOST_IDLE = 20;

interface Calculation {
  step: number;
  operands: number[];
  result: number;
}

/**
 * Counts the traces that a miscopied number leaves: an operand that no earlier step holds, a result of the step
 * before that nothing goes on to use, and a number of that operand's size that no calculation takes up. The last
 * tells a miscopy from a fact that the writer knows, such as the 16 ounces in a pound.
 */
export function tallyNumberFlow(sheet: Worksheet): void {
  const firstUse = new Map<number, number>();
  const lastUse = new Map<number, number>();
  [sheet.problem, ...sheet.steps].forEach(({ tokens }, index) => {
    for (const token of tokens) {
      const value = valueOf(token);
      if (value === undefined) continue;
      if (!firstUse.has(value)) firstUse.set(value, index - 1);
      lastUse.set(value, index - 1);
    }
  });
  const givens = [...firstUse].flatMap(([value, step]) => (step < 0 ? value : []));
  const calculations = calculationsOf(sheet);
  const workedWith = new Set(calculations.flatMap(({ operands }) => operands));
  const idle = givens.filter((given) => !workedWith.has(given));
  const results = new Set<number>();
  calculations.forEach(({ step, operands, result }, at) => {
    const isKnown = (value: number): boolean => results.has(value) || (firstUse.get(value) ?? step) < step;
    const usesKnownNumber = operands.some(isKnown);
    for (const value of operands) {
      if (isKnown(value) || isKnown(Math.round(value * 1e6) / 1e4)) continue;
      if (givens.some((given) => isRoundPartOf(value, given) || value === given ** 2)) continue;
      if (value > 2 && usesKnownNumber && idle.some((other) => isAlike(value, other)))
        sheet.tally(step, "standIns");
      // Anyone may know that a die has 6 faces.
      if (!COMMON.has(value) && (value >= 10 || !Number.isInteger(value))) sheet.tally(step, "freshOperands");
    }
    const before = calculations[at - 1] as Calculation | undefined;
    if (before && before.step < step && lastUse.get(before.result) === before.step)
      sheet.tally(step, "droppedResults");
    results.add(result);
    if (!workedWith.has(result) && idle.push(result) > MOST_IDLE) idle.shift();
  });
}

const isAlike = (value: number, other: number): boolean =>
  Number.isInteger(value) === Number.isInteger(other) && value > other / 2 && value <= other * 2;

function calculationsOf({ chains }: Worksheet): Calculation[] {
  return chains.flatMap(({ step, sides }) => {
    const sum = sides.find((side) => side?.unknowns.size === 0 && !plainNumber(side.expression));
    const stated = sides.length > 1 && sides.at(-1) && plainNumber(sides.at(-1)!.expression);
    if (step < 0 || !sum || !stated) return [];
    return { step, operands: sum.tokens.flatMap((token) => valueOf(token) ?? []), result: stated.value };
  });
}
