import { Equation } from "../../algebra/equation";
import { type Expression, withoutDegrees } from "../../math/expression";
import { parse } from "../../math/parse";
import type { Token } from "../../math/vocabulary";
import type { Side } from "../../text/chains";
import { agree, type Rule, tex } from "../rule";

const MAX_READINGS = 8;

const isSlash = ({ text }: Token): boolean => text === "/" || text === "÷";

/** Where the product after a slash ends, if it goes on past its first factor in a way that binds it together. */
function endOfProduct(tokens: Token[], slash: number): number | null {
  let [end, depth, isSpacedOut] = [slash + 1, 0, false];
  for (; end < tokens.length; end++) {
    const { kind, text, spaced } = tokens[end];
    depth += kind === "open" ? 1 : kind === "close" ? -1 : 0;
    const isSign = "+-±".includes(text) && tokens[end - 1].kind !== "operator";
    if (depth < 0 || (depth === 0 && (isSign || isSlash(tokens[end])))) break;
    const isScientific = tokens[end + 1]?.text === "10" && tokens[end + 2]?.text === "^";
    isSpacedOut ||= depth === 0 && text === "*" && spaced && !isScientific;
  }
  // In "12 / 4 × 3" the signs are peers. In "3 × 5 / 4 × 5" the two products are.
  const isProductAbove = tokens[slash - 2]?.text === "*";
  return end > slash + 2 && (!isSpacedOut || isProductAbove) ? end : null;
}

function readingsOf({ tokens, expression }: Side): Expression[] {
  let readings = [tokens];
  // From the right, so that the places of earlier slashes stay as they are.
  for (let slash = tokens.length - 1; slash > 0 && readings.length < MAX_READINGS; slash--) {
    if (!isSlash(tokens[slash])) continue;
    readings = readings.flatMap((reading) => {
      const end = endOfProduct(reading, slash);
      if (end === null) return [reading];
      const bracket = (kind: "open" | "close", text: string): Token => ({ ...reading[slash], kind, text });
      return [
        reading,
        reading.toSpliced(end, 0, bracket("close", ")")).toSpliced(slash + 1, 0, bracket("open", "(")),
      ];
    });
  }
  return [expression, ...readings.slice(1).flatMap((reading) => parse(reading) ?? [])];
}

function equationsOf({ left, right }: { left: Side; right: Side }): Equation[] {
  const rights = readingsOf(right).map(withoutDegrees);
  return readingsOf(left).flatMap((a) => rights.map((b) => new Equation(withoutDegrees(a), b)));
}

/** On one line, a slash may divide by the whole product that follows it. */
export const wideDenominators: Rule = {
  name: "wide-denominators",
  applies({ link, statement, premises = [], isApart }) {
    if (!link) return false;
    if (isApart) {
      const rights = readingsOf(link.right);
      return readingsOf(link.left).some((left, i) =>
        rights.some((right, j) => i + j > 0 && agree(left, right, link)),
      );
    }
    if (!statement) return false;
    const claims = equationsOf(link);
    const givens = premises.flatMap(equationsOf);
    return (
      claims.length + givens.length > 1 + premises.length &&
      claims.some((claim) => claim.isIdentity || givens.some((given) => claim.agreesWith(given)))
    );
  },
  valid: [
    "2√5 / 8√5 = 2 / 8",
    "386 / 6.022 × 10^23 = 6.41 × 10^-22",
    "L = 343/4(131) = 0.65",
    tex`$4321 \div 200 = 4321 \cdot 5 \div 200 \cdot 5$`,
    ["$6a^2/3a + 1 = 9$", "Simplifying, $2a + 1 = 9$."],
  ],
  invalid: ["12 / 4 × 3 = 1", "2√5 / 8√5 = 1 / 2"],
};
