import { plainNumber } from "../math/expression";
import { show } from "../math/show";
import type { Link } from "./links";
import { type Chain, leadBeforeLabel } from "./chains";
import { spoken } from "./runs";
import { NAMES_A_PART, OFFERS_ANOTHER, REWRITES, REWRITES_NEXT, TURNS, YIELDS } from "../words/cues";

/** The equality that two formulas in a row claim without writing it, if they do. */
export function impliedLink(previous: Chain, chain: Chain): Link | null {
  const left = previous.sides.at(-1);
  const right = chain.sides[chain.signs.length > 0 ? 1 : 0];
  if (!left || !right || previous.step < 0 || plainNumber(left.expression)) return null;
  const isClaimed = chain.signs.length > 0 ? isSameQuantity(previous, chain) : isSimplified(previous, chain);
  return isClaimed
    ? { left, sign: chain.signs[0] ?? "=", right, chain, position: 0, impliedBy: previous }
    : null;
}

/** "Expanding (x + 2)(x + 3), we get x² + 5x + 6." */
export function workedLink(previous: Chain, chain: Chain): Link | null {
  const [left, right] = [previous, chain].map(({ sides, signs }) => (signs.length === 0 ? sides[0] : null));
  const isSaid = previous.step === chain.step && REWRITES_NEXT.test(previous.lead) && YIELDS.test(chain.lead);
  return isSaid && left?.tokens[0].region && right?.tokens[0].region
    ? { left, sign: "=", right, chain, position: 0, impliedBy: previous }
    : null;
}

/** "Total = 3 + 4", and then "Total = 8". */
function isSameQuantity(previous: Chain, chain: Chain): boolean {
  if (previous.signs.at(-1) !== "=" || !/^[=≈]$/.test(chain.signs[0]) || chain.continues) return false;
  const name = nameOf(chain);
  const between = leadBeforeLabel(chain);
  const isAlternative = OFFERS_ANOTHER.test(between) || /\b(?:or|and)\b/.test(previous.lead.slice(-12));
  const [before, after] = [previous.sides.at(-1)!, chain.sides[1]!];
  // Two lines of one length may be the two roots of a quadratic.
  const isNextLine =
    /^[\n ]*$/.test(between) && previous.signs.length === 1 && after.tokens.length !== before.tokens.length;
  const isWorkedOn = after.tokens.length < before.tokens.length || isNextLine;
  return name !== "" && name === nameOf(previous) && between.length < 60 && !isAlternative && isWorkedOn;
}

function nameOf({ label, sides: [first], parts }: Chain): string {
  if (first) return first.unknowns.size > 0 ? show(first.expression) : "";
  return spoken(parts[0]) || label;
}

/** A lone expression, "which simplifies to", and another. */
function isSimplified(previous: Chain, chain: Chain): boolean {
  const { lead } = chain;
  const isWhole =
    previous.signs.length === 0 &&
    chain.sides[0]!.tokens[0].region !== 0 &&
    previous.sides[0]!.tokens[0].region !== 0;
  return (
    isWhole &&
    lead.length < 70 &&
    REWRITES.test(lead) &&
    /(?:to|get|gives|us|have|:)[\n: ]*$/.test(lead) &&
    !TURNS.test(lead) &&
    !NAMES_A_PART.test(lead.replace("like terms", ""))
  );
}
