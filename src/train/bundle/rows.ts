import { basename } from "node:path";
import { messages } from "../../datasets/export/fine-tuning";
import { verdictsOf } from "../../datasets/export/exporter";
import type { Attempt, Example, Turn } from "../../datasets/types";
import { COMPARE_PROMPTS } from "../../judge/prompts";
import { pairMessages, withSidesSwapped } from "../../judge/show";
import { questionOf, sidesOf } from "../../judge/subjects";
import type { Pair } from "../../judge/types";

// What each recipe's script reads, made from one example.

export interface PrmRow {
  prompt: string;
  completions: string[];
  labels: (boolean | null)[];
  domain: string;
}

export interface SftRow {
  prompt: Turn[];
  completion: Turn[];
}

export interface GrpoRow {
  context_messages: Turn[];
  winner: "model_a" | "model_b";
}

export function prmRows({ problem, attempts, domain }: Example, file: string): PrmRow[] {
  return attempts.flatMap((attempt) => {
    const verdicts = verdictsOf(attempt, "good");
    const length = verdicts.findLastIndex((verdict) => verdict !== null) + 1;
    const row = {
      prompt: problem,
      completions: attempt.steps.slice(0, length),
      labels: verdicts.slice(0, length),
      domain: domain ?? basename(file),
    };
    return length > 0 ? [row] : [];
  });
}

/** Good solutions, as the `messages` export picks them. */
export function sftRows(example: Example): SftRow[] {
  return [...messages.rows(example, { row: 0, neutral: "good", leaveOut: () => [] })].map(({ values }) => {
    const turns = values.messages as Turn[];
    return { prompt: turns.slice(0, -1), completion: turns.slice(-1) };
  });
}

/** Also the solutions of which no step is labelled, unless the file calls their answer wrong. */
export function trustingSftRows(example: Example): SftRow[] {
  const attempts = example.attempts.map((attempt): Attempt => {
    const isUnlabelled = verdictsOf(attempt, "good").every((verdict) => verdict === null);
    const isTrusted = example.kind !== "preference" && isUnlabelled && attempt.correct !== false;
    return isTrusted ? { ...attempt, side: "chosen" } : attempt;
  });
  return sftRows({ ...example, attempts });
}

/** Every chosen response, as A, against every rejected one. */
export function pairsOf(example: Example): Pair[] {
  const { chosen, rejected } = sidesOf(example);
  const question = { ...questionOf(example), images: undefined };
  return chosen.flatMap((a) => rejected.map((b) => ({ ...question, a: a.text, b: b.text })));
}

/** Both orders, so that a position earns nothing. The prompt is the one that Misstep will later send. */
export function grpoRows(example: Example): GrpoRow[] {
  return pairsOf(example).flatMap((pair): GrpoRow[] => [
    { context_messages: pairMessages(pair, COMPARE_PROMPTS.rubric), winner: "model_a" },
    { context_messages: pairMessages(withSidesSwapped(pair), COMPARE_PROMPTS.rubric), winner: "model_b" },
  ]);
}
