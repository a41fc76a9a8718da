import type { Example } from "../types";
import type { RewardScheme } from "./types";

/** A sample's number in a field; NaN if the field holds text. A row's own field is no one sample's where it has several. */
export function numberIn({ fields, attempts }: Example, index: number, field: string): number | undefined {
  const value = attempts[index].fields?.[field] ?? (attempts.length === 1 ? fields?.[field] : undefined);
  return value === undefined ? undefined : typeof value === "string" ? NaN : Number(value);
}

/** Gives each sample its total reward and its logged advantage. */
export function applyRewards(example: Example, { total, terms, advantage }: RewardScheme): void {
  for (const [index, attempt] of example.attempts.entries()) {
    if (advantage) attempt.advantage = numberIn(example, index, advantage);
    if (total) attempt.reward = numberIn(example, index, total);
    else {
      for (const { field, weight } of terms) {
        const value = numberIn(example, index, field);
        // A trainer leaves a NaN term out of the sum, unless there is no other.
        if (value !== undefined && !Number.isNaN(value))
          attempt.reward = (attempt.reward || 0) + weight! * value;
        else attempt.reward ??= value;
      }
    }
  }
}
