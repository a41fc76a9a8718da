import { splitOutside } from "../math/split-outside";
import type { Token } from "../math/vocabulary";
import type { Link } from "./links";
import { type Chain, sideOf } from "./chains";

function componentsOf(tokens: Token[]): Token[][] {
  const isBracketed =
    tokens[0]?.text === "(" &&
    tokens.at(-1)!.text === ")" &&
    splitOutside(tokens, ({ kind }) => kind === "close").length === 2;
  return isBracketed ? splitOutside(tokens.slice(1, -1), ({ kind }) => kind === "comma") : [];
}

/** `(1 + 2, 3 + 4) = (3, 7)` claims one equality for each place. */
export function componentLinks(chain: Chain): Link[] {
  return chain.signs.flatMap((sign, position) => {
    if (sign !== "=" || chain.sides[position] || chain.sides[position + 1]) return [];
    const [lefts, rights] = [chain.parts[position], chain.parts[position + 1]].map(componentsOf);
    if (lefts.length < 2 || lefts.length !== rights.length) return [];
    return lefts.flatMap((tokens, at) => {
      const [left, right] = [tokens, rights[at]].map((part) => sideOf(part, chain.step, []));
      return left && right ? [{ left, sign, right, chain, position }] : [];
    });
  });
}
