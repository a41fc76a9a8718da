import { grouped } from "../support/grouped";
import { mean } from "../support/numbers";
import type { Answer, AnswerValue, CombineRule } from "./types";

export type PartAnswer = Pick<Answer, "value" | "probability" | "reason" | "citations" | "steered" | "notes">;

const isSupported = ({ citations }: PartAnswer): boolean => citations.some(({ found }) => found);
const numbersOf = (parts: PartAnswer[]): number[] => parts.map(({ value }) => Number(value));

const RULES: Record<CombineRule, (parts: PartAnswer[]) => AnswerValue> = {
  any: (parts) => parts.some(({ value }) => value),
  all: (parts) => parts.every(({ value }) => value),
  mean: (parts) => mean(numbersOf(parts)),
  max: (parts) => Math.max(...numbersOf(parts)),
  min: (parts) => Math.min(...numbersOf(parts)),
  last: (parts) => parts.at(-1)!.value,
  // Parts in which the judge found nothing to quote do not outvote those in which it did. A tie goes to the later.
  majority(parts) {
    const voters = parts.some(isSupported) ? parts.filter(isSupported) : parts;
    return [...grouped(voters.toReversed(), ({ value }) => value)].sort(
      (a, b) => b[1].length - a[1].length,
    )[0][0];
  },
};

/** One answer from those on a sample's parts, with the reasons and quotes of the parts that decide it. */
export function combined(parts: PartAnswer[], rule: CombineRule): PartAnswer {
  if (parts.length === 1) return parts[0];
  const value = RULES[rule](parts);
  const deciding = parts.filter((part) => rule === "mean" || part.value === value);
  const probabilities = deciding.flatMap(({ probability }) => probability ?? []);
  // One part suffices for a yes under "any". Otherwise the answer is no surer than its least sure part.
  const pick = rule === "any" && value ? Math.max : Math.min;
  const citations = deciding
    .flatMap((part) => part.citations)
    .map((each) => [JSON.stringify(each), each] as const);
  return {
    value,
    probability: rule !== "mean" && probabilities.length === deciding.length ? pick(...probabilities) : null,
    reason: [...new Set(deciding.map(({ reason }) => reason))].join(" "),
    citations: [...new Map(citations).values()],
    steered: deciding.some(({ steered }) => steered),
    notes: [
      `The sample is too long for one request, so it was read in ${parts.length} parts, combined by "${rule}".`,
      ...new Set(parts.flatMap(({ notes }) => notes)),
    ],
  };
}
