import { InputError } from "../../support/errors";
import { askingTurns } from "./earlier-turns";
import { type FamilyDefinition, readDense } from "./family";

/** The whole chat, read at its last token. It is given the response as a single step (see prm/one-step.ts). */
export const outcome: FamilyDefinition = {
  label: "Outcome reward model",
  description: "One score for a whole response, as from Skywork-Reward-V2",
  recognises: ({ className }) => className.endsWith("ForSequenceClassification"),
  images: {},

  async head(parts) {
    const [classes] = parts.weights.has("score.weight") ? parts.weights.place("score.weight").shape : [1];
    if (classes === 1) return [await readDense(parts, "score", 1)];
    throw new InputError(
      `The checkpoint sorts texts into ${classes} classes. An outcome reward model gives one number (num_labels = 1).`,
    );
  },

  async *layOut(solution, tokenizer, { system, pad_token } = {}) {
    const response = tokenizer.asText(solution.steps.join("\n\n"));
    const turns = askingTurns(solution, tokenizer, system);
    const ids = await tokenizer.encode(
      await tokenizer.renderChat([...turns, { role: "assistant", content: response }]),
    );
    // Where the token that ends a turn also pads, transformers reads the one before it, and so did training.
    yield ids.slice(0, ids.findLastIndex((id) => id !== pad_token) + 1);
  },
};
