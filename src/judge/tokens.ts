import { sum } from "../support/numbers";
import type { Tokens } from "../support/token-tally";

/** Undefined if none was counted. */
export function totalTokens(all: (Tokens | undefined)[]): Tokens | undefined {
  const counted = all.filter((tokens) => tokens !== undefined);
  if (counted.length === 0) return undefined;
  return { input: sum(counted.map(({ input }) => input)), output: sum(counted.map(({ output }) => output)) };
}
