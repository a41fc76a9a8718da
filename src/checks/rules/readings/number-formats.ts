import { evaluate, nearlyEqual } from "../../math/evaluate";
import { type Expression, literal } from "../../math/expression";
import { parse } from "../../math/parse";
import type { Token } from "../../math/vocabulary";
import type { Side } from "../../text/chains";
import { sourceOf } from "../../text/surroundings";
import type { Worksheet } from "../../worksheet";
import { agree, onNumbers, type Rule, tex } from "../rule";

/** "24.000" and "1,035" are each two numbers, depending on who writes. */
const AMBIGUOUS = /^([1-9]\d{0,2})[.,](\d{3})$/;
const MAX_AMBIGUOUS = 4;

function readingsOf(sheet: Worksheet, side: Side): Expression[] {
  let readings: Token[][] = [side.tokens];
  side.tokens.forEach((token, at) => {
    const [, whole, rest] = AMBIGUOUS.exec(sourceOf(sheet, { ...token, step: side.step })) ?? [];
    if (!whole || readings.length >= 2 ** MAX_AMBIGUOUS) return;
    const text = token.text.includes(".") ? whole + rest : `${whole}.${rest}`;
    readings = readings.flatMap((tokens) => [tokens, tokens.with(at, { ...token, text })]);
  });
  return readings.flatMap((tokens) => parse(tokens) ?? []);
}

/** A point may group thousands, and a comma may start decimals. */
export const numberFormats: Rule = {
  name: "number-formats",
  applies: onNumbers((link, sheet) => {
    const [lefts, rights] = [link.left, link.right].map((side) => readingsOf(sheet, side));
    return lefts.some((left) =>
      rights.some((right) => nearlyEqual(evaluate(left), evaluate(right), 0.005) && agree(left, right, link)),
    );
  }),
  valid: [
    "600 * 40 = 24.000",
    "2000 * 1,035 = 2070",
    "Jeder zahlt 2.50, und das sind 1200 * 2.50 = 3.000 für alle.",
  ],
  invalid: ["600 * 40 = 25.000", "Das ist die Hälfte, und wir zahlen 0,5 * 140 € = 75 €."],
};

/** A comma may end one claim and start the next. */
export const commaBetweenClaims: Rule = {
  name: "comma-between-claims",
  applies: onNumbers((link, sheet) => {
    const pieces = (side: Side): Expression[] =>
      side.tokens.length === 1 && /^\d+,\d+$/.test(sourceOf(sheet, side))
        ? sourceOf(sheet, side).split(",").map(literal)
        : [];
    const [ending] = pieces(link.right);
    const [, starting] = pieces(link.left);
    return (
      (ending !== undefined &&
        link.position + 2 < link.chain.sides.length &&
        agree(link.left.expression, ending, link)) ||
      (starting !== undefined && link.position > 0 && agree(starting, link.right.expression, link))
    );
  }),
  valid: [tex`$\frac{29 \times 30}{2}=435,440=435+5$`],
  invalid: ["29 × 15 = 435,440"],
};
