import type { Estimate } from "./types";

/**
 * A report's `differences` are its second model's figures minus its first's, whichever is better. For a reader
 * they are turned so that the first of them is not negative, and the title says which way round that is.
 */
export function higherFirst(
  [first, second]: { name: string }[],
  differences: (Estimate | null)[],
): { title: string; differences: (Estimate | null)[] } {
  if ((differences.find(Boolean)?.value ?? 0) >= 0)
    return { title: `${second.name} minus ${first.name}`, differences };
  return {
    title: `${first.name} minus ${second.name}`,
    differences: differences.map((each) => each && { value: -each.value, low: -each.high, high: -each.low }),
  };
}
