import type { Example } from "../datasets/types";
import { numberNamed } from "./named-numbers";

const REWARD_FIELDS = [
  /^(?:total_|final_)?rewards?$/i,
  /^scores?$/i,
  /^return$/i,
  /(?:acc|correct).*reward/i,
  /reward/i,
];
const ADVANTAGE_FIELDS = [/^adv(?:antages?)?$/i];

function sampleNumber({ fields, attempts }: Example, index: number, names: RegExp[]): number | null {
  return (
    numberNamed(attempts[index].fields, names) ?? (attempts.length === 1 ? numberNamed(fields, names) : null)
  );
}

/** Beside a gold answer, the file's verdict is what a trainer's grader gave, and so stands for the reward. */
export function rewardOf(example: Example, index: number): number | null {
  const { correct } = example.attempts[index];
  return (
    sampleNumber(example, index, REWARD_FIELDS) ??
    (typeof (example.attempts[index].fields?.reward ?? example.fields?.reward) === "string" ? NaN : null) ??
    (example.goldAnswer && correct !== undefined ? Number(correct) : null)
  );
}

export function advantageOf(example: Example, index: number): number | null {
  return sampleNumber(example, index, ADVANTAGE_FIELDS);
}
