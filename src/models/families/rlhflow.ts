import type { Solution } from "../../solution/types";
import { InputError } from "../../support/errors";
import { PLACE, type PromptTokenizer } from "../text/prompt-tokenizer";
import type { ChatMessage } from "../types";
import { askingTurns } from "./earlier-turns";
import { type FamilyDefinition, plusOrMinus } from "./family";

/** A chat with a user turn per step, each answered "+"; the score is how likely that answer was. */
export const rlhflow: FamilyDefinition = {
  label: "RLHFlow",
  description: "A chat model that answers + or - to each step",
  namePattern: /rlhflow|PRM-(deepseek|mistral)-data/i,

  async head(parts) {
    if (parts.tokenizer.settings.chat_template) return [await plusOrMinus(parts)];
    throw new InputError("The tokenizer has no chat template, so this is not an RLHFlow PRM.");
  },

  layOut: (solution, tokenizer, { system } = {}) =>
    turnPerStep(solution, tokenizer, system, (problem, step) => `${problem} ${step}`),
};

/** `phrase` puts the problem and the first step into one turn. */
export async function* turnPerStep(
  solution: Solution,
  tokenizer: PromptTokenizer,
  system: string | undefined,
  phrase: (problem: string, step: string) => string,
): AsyncIterable<number[]> {
  const [first, ...later] = solution.steps;
  const answer: ChatMessage = { role: "assistant", content: `${PLACE}+` };
  const chat = await tokenizer.renderChat([
    ...askingTurns(solution, tokenizer, system, (problem) => phrase(problem, first)),
    answer,
    ...later.flatMap((step): ChatMessage[] => [{ role: "user", content: tokenizer.asText(step) }, answer]),
  ]);
  const untilEachAnswer = chat.split(PLACE).slice(0, -1);
  if (untilEachAnswer.length !== solution.steps.length)
    throw new InputError("The model's chat template leaves out some turns.");
  for (const text of untilEachAnswer) yield tokenizer.encode(text);
}
