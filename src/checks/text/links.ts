import type { Span } from "../../solution/types";
import type { Chain, Side } from "./chains";

/** Two neighbouring sides of a chain. */
export interface Link {
  left: Side;
  sign: string;
  right: Side;
  chain: Chain;
  /** The index of `left` among the chain's sides. */
  position: number;
  /** Set where no sign links the two: the chain that `left` ends, which this one restates. */
  impliedBy?: Chain;
}

export function linksOf(chain: Chain): Link[] {
  const links: Link[] = [];
  chain.signs.forEach((sign, position) => {
    const left = chain.sides[position];
    const right = chain.sides[position + 1];
    if (left && right) links.push({ left, sign, right, chain, position });
  });
  return links;
}

/** The whole claim; only its right side where the left one is in an earlier step or formula. */
export function spanOf({ left, right, chain }: Link): Span {
  return {
    start: left.step === right.step && left.start >= chain.start ? left.start : right.start,
    end: right.end,
  };
}
