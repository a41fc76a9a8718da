import type { Layout, LayoutSettings } from "../../models/families/family";
import type { PromptTokenizer } from "../../models/text/prompt-tokenizer";
import type { Solution } from "../../solution/types";
import { checkpoint, type Job } from "../../support/job";
import { count } from "../../support/words";
import type { Scores, StepScore } from "../types";

/** One input to the model, with the position at which each of its steps is read. */
export interface Pass {
  ids: number[];
  reads: number[];
}

export interface InputFormat extends LayoutSettings {
  layout: Layout;
  tokenizer: PromptTokenizer;
  contextLength: number;
}

/** The passes that cover a solution's steps in order, up to the first step that does not fit the context window. */
export async function* passesFor(solution: Solution, format: InputFormat, job: Job): AsyncGenerator<Pass> {
  if (solution.steps.length === 0) return;
  const { layout, tokenizer, contextLength } = format;
  let pass: Pass = { ids: [], reads: [] };
  for await (const ids of layout.layOut(solution, tokenizer, format)) {
    if (pass.ids.length + ids.length > contextLength) break;
    pass = { ids: pass.ids.concat(ids), reads: [...pass.reads, pass.ids.length + ids.length - 1] };
    if (layout.passPerStep) {
      yield pass;
      pass = { ids: [], reads: [] };
    }
    await checkpoint(job);
  }
  if (pass.reads.length > 0) yield pass;
}

const BEYOND = "beyond the model's context window";

export const beyondContext = (length: number): string => `${BEYOND} of ${count(length, "token")}`;

export const isBeyondContext = (step: StepScore): boolean =>
  step.score === null && step.reason.startsWith(BEYOND);

/** One score per step: the steps that the probabilities do not reach get the reason instead. */
export function scoresFor({ steps }: Solution, probabilities: number[], reason: string): Scores {
  return {
    steps: steps.map((_, step) =>
      step < probabilities.length ? { score: probabilities[step] } : { score: null, reason },
    ),
  };
}
