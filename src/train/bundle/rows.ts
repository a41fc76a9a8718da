import { messages } from "../../datasets/export/fine-tuning";
import { verdictsOf } from "../../datasets/export/exporter";
import type { Attempt, Example, Turn } from "../../datasets/types";
import { pairMessages, withSidesSwapped } from "../../judge/show";
import { imagePlaceOf, sidesOf } from "../../judge/subjects";
import type { Pair } from "../../judge/types";
import { withGrades } from "../../labels/graded";
import { problemAsText } from "../../models/families/earlier-turns";
import type { TrainedPrompt } from "../../models/trained-prompt";
import { imagePaths } from "../../solution/images";
import { normalText } from "../../solution/problem";
import type { Problem } from "../../solution/types";
import { labelledSolutions } from "../labelled-solutions";

// What each recipe's script reads, made from one example.

export interface PrmRow {
  prompt: string;
  completions: string[];
  labels: (boolean | null)[];
  domain: string;
  /** Where its images are, until they are copied into the bundle. */
  shown?: Problem;
}

export interface SftRow {
  prompt: Turn[];
  completion: Turn[];
}

export interface GrpoRow {
  context_messages: Turn[];
  winner: "model_a" | "model_b";
}

/** The prompt is the very text that Misstep will later give the trained model, earlier turns included. */
export function* prmRows(example: Example, file: string, imageRoot?: string): Iterable<PrmRow> {
  const prompt = problemAsText(example);
  const images = imagePaths(example);
  const shown = images.length > 0 && {
    shown: { problem: "", images, imagePlace: imagePlaceOf(file, imageRoot) },
  };
  for (const { steps, targets, domain } of labelledSolutions(example, file)) {
    const length = targets.findLastIndex((target) => target !== null) + 1;
    const labels = targets.slice(0, length).map((target) => (target === null ? null : target >= 0.5));
    if (length > 0) yield { prompt, completions: steps.slice(0, length), labels, domain, ...shown };
  }
}

/** Good solutions, as the `messages` export picks them. */
export function sftRows(example: Example): SftRow[] {
  return goodSolutions(withGrades(example, "not fully labelled"));
}

function goodSolutions(example: Example): SftRow[] {
  // An agent's messages are no prompt and completion.
  if (example.run) return [];
  return [...messages.rows(example, { row: 0, neutral: "good", leaveOut: () => [] })].map(({ values }) => {
    const turns = values.messages as Turn[];
    return { prompt: turns.slice(0, -1), completion: turns.slice(-1) };
  });
}

/** Also the solutions of which no step is labelled, unless their answer is wrong or they lost a comparison. */
export function trustingSftRows(example: Example): SftRow[] {
  const attempts = withGrades(example, "not fully labelled").attempts.map((attempt): Attempt => {
    const isUnlabelled = verdictsOf(attempt, "good").every((verdict) => verdict === null);
    const isTrusted =
      example.kind !== "preference" &&
      isUnlabelled &&
      attempt.correct !== false &&
      attempt.comparison !== "lost";
    return isTrusted ? { ...attempt, side: "chosen" } : attempt;
  });
  return goodSolutions({ ...example, attempts });
}

/** Every chosen response, as A, against every rejected one that differs from it. */
export function pairsOf(example: Example): Pair[] {
  const { chosen, rejected } = sidesOf(example);
  const { problem, conversation } = example;
  const pairs = chosen.flatMap((a) => rejected.map((b) => ({ problem, conversation, a: a.text, b: b.text })));
  return pairs.filter(({ a, b }) => normalText(a) !== normalText(b));
}

/** Both orders, so that a position earns nothing. */
export function* grpoRows(example: Example, { prompts, rubric }: TrainedPrompt): Iterable<GrpoRow> {
  for (const pair of pairsOf(example)) {
    yield { context_messages: pairMessages(pair, prompts.compare, rubric), winner: "model_a" };
    yield {
      context_messages: pairMessages(withSidesSwapped(pair), prompts.compare, rubric),
      winner: "model_b",
    };
  }
}
