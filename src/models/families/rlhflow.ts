import { InputError } from "../../support/errors";
import { PLACE } from "../text/prompt-tokenizer";
import type { ChatMessage } from "../types";
import { problemAsTurns } from "./earlier-turns";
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

  async *layOut(solution, tokenizer) {
    const { steps } = solution;
    const asked = problemAsTurns(solution);
    const problem = asked.pop()!.content;
    const earlier = asked.map(({ role, content }) => ({ role, content: tokenizer.asText(content) }));
    const turns = steps.flatMap((step, index): ChatMessage[] => [
      { role: "user", content: tokenizer.asText(index === 0 ? `${problem} ${step}` : step) },
      { role: "assistant", content: `${PLACE}+` },
    ]);
    const untilEachAnswer = (await tokenizer.renderChat([...earlier, ...turns])).split(PLACE).slice(0, -1);
    if (untilEachAnswer.length !== steps.length)
      throw new InputError("The model's chat template leaves out some turns.");
    for (const text of untilEachAnswer) yield tokenizer.encode(text);
  },
};
