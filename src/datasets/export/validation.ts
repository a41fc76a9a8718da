import type { Problem } from "../../solution/types";
import { validationRank } from "../split-by-problem";

/**
 * Problems that rank below the bound go to validation. It is the share itself, so that a problem's side depends on
 * its text alone, unless that would leave a side empty: then it is moved to give validation its share of them.
 */
export async function validationBound(
  problems: AsyncIterable<Problem>,
  share: number,
  seed: number,
): Promise<number> {
  const ranks = new Set<number>();
  const sides = new Set<boolean>();
  for await (const problem of problems) {
    const rank = validationRank(problem, seed);
    if (sides.add(rank < share).size === 2) return share;
    ranks.add(rank);
  }
  if (ranks.size < 2) return 0;
  const held = Math.min(Math.max(1, Math.round(share * ranks.size)), ranks.size - 1);
  return Float64Array.from(ranks).sort()[held];
}
