import { COMMON, isRoundPartOf, valueOf } from "./hints";
import { plainNumber } from "./math/expression";
import type { Worksheet } from "./worksheet";

/**
 * Counts the two traces that a miscopied number leaves: an operand that no earlier step holds, and a result
 * of the step before that nothing goes on to use.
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
  let result: { value: number; step: number } | undefined;
  const results = new Set<number>();
  for (const { step, sides } of sheet.chains) {
    const sum = sides.find((side) => side?.unknowns.size === 0 && !plainNumber(side.expression));
    const stated = sides.length > 1 && sides.at(-1) && plainNumber(sides.at(-1)!.expression);
    if (step < 0 || !sum || !stated) continue;
    const isKnown = (value: number): boolean => results.has(value) || (firstUse.get(value) ?? step) < step;
    // Anyone may know that a die has 6 faces.
    const operands = sum.tokens.flatMap((token) => (token.text.length > 1 && valueOf(token)) || []);
    for (const value of operands) {
      if (COMMON.has(value) || isKnown(value) || isKnown(Math.round(value * 1e6) / 1e4)) continue;
      if (!givens.some((given) => isRoundPartOf(value, given) || value === given ** 2))
        sheet.tally(step, "freshOperands");
    }
    if (result && result.step < step && lastUse.get(result.value) === result.step)
      sheet.tally(step, "droppedResults");
    result = { value: stated.value, step };
    results.add(stated.value);
  }
}
