import { z } from "zod";
import type { LabelValue } from "../../solution/types";
import type { Verdict } from "../types";
import { lastMatch, type MarkedText } from "./marked-text";

const label = z
  .union([
    z.number(),
    z
      .string()
      .regex(/^[+-]?\d$/)
      .transform(Number),
  ])
  .pipe(z.literal([1, 0, -1]));
const reasons = z.record(z.string(), z.unknown());
const closing = z.object({
  step_labels: z.record(z.string().regex(/^\d+$/), label),
  final_label: label.optional().catch(undefined),
  explanations: z
    .union([z.object({ steps: reasons }).transform(({ steps }) => steps), reasons])
    .optional()
    .catch(undefined),
});

const OPENING = /(?:```(?:json)?\s*)?\{(?=\s*"(?:step_labels|final_label)")/g;

export interface JsonVerdicts {
  /** By the index that the judge gives. A neutral step has no verdict. */
  steps: Map<number, { verdict: Verdict | null; label: LabelValue; reason: string }>;
  /** On the final answer. */
  outcome: Verdict | null;
  /** Where the object starts in the stretch. */
  start: number;
}

/** TIPS's closing object. One that words follow is an example or a draft. */
export function readJsonVerdicts({ text, visible }: MarkedText, isOfRun = false): JsonVerdicts | null {
  const opening = lastMatch(visible, OPENING);
  if (!opening) return null;
  const json = text.slice(opening.index + opening[0].length - 1).replace(/[\s`]*$/, "");
  const { data } = closing.safeParse(parsed(json));
  if (!data) return null;
  const { step_labels, final_label, explanations } = data;
  // For mathematics 0 is wrong. For agents −1 is, and 0 is neutral.
  const isOfAgent =
    isOfRun ||
    (final_label !== 0 && (explanations || [final_label, ...Object.values(step_labels)].includes(-1)));
  const verdictOf = (value?: number): Verdict | null =>
    value === 1 ? "correct" : value === -1 || (value === 0 && !isOfAgent) ? "incorrect" : null;
  const steps = Object.entries(step_labels).map(([index, value]) => {
    const reason = explanations?.[index];
    return [
      Number(index),
      { verdict: verdictOf(value), label: value, reason: typeof reason === "string" ? reason : "" },
    ] as const;
  });
  return { steps: new Map(steps), outcome: verdictOf(final_label), start: opening.index };
}

function parsed(json: string): unknown {
  try {
    // Judges write "+1" as they were shown it, and leave commas behind.
    return JSON.parse(json.replace(/(?<=":\s*)\+(?=1)|,(?=\s*\}\s*(?:[,}]|$))/g, ""));
  } catch {
    return undefined;
  }
}
