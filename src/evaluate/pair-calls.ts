import type { Attempt } from "../datasets/types";
import type { Comparison } from "../judge/types";
import type { GoldPreference } from "./gold";

/** One chosen response against one rejected one. The indices are within their sides. */
export interface Pairing {
  chosen: number;
  rejected: number;
}

/** A model's word on one pairing. */
export interface PairCall extends Pairing {
  /** The chance that the chosen one wins when the model is asked once, in a random order: 0, ½ or 1. */
  credit: number;
  /** There is a preference, and the order does not change it. */
  isConsistent: boolean;
  /** A tie, or no verdict. */
  isUndecided: boolean;
}

export function pairingsOf(gold: GoldPreference): Pairing[] {
  return gold.chosen.flatMap((_, chosen) => gold.rejected.map((_, rejected) => ({ chosen, rejected })));
}

/** Prefers the response with the higher value. */
export function pairCallsByValue(
  gold: GoldPreference,
  valueOf: (response: Attempt) => number | null,
): PairCall[] {
  return pairingsOf(gold).map((pairing) => {
    const [a, b] = [valueOf(gold.chosen[pairing.chosen]), valueOf(gold.rejected[pairing.rejected])];
    const isUndecided = a === null || b === null || a === b;
    return { ...pairing, credit: Number(!isUndecided && a > b), isConsistent: !isUndecided, isUndecided };
  });
}

export function judgedPair(pairing: Pairing, orders: Comparison["orders"] = [null, null]): PairCall {
  const isUndecided = orders.includes(null);
  const credit = orders.filter((side) => side === "A").length / 2;
  return { ...pairing, credit, isConsistent: !isUndecided && orders[0] === orders[1], isUndecided };
}
