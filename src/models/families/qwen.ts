import type { Solution } from "../../solution/types";
import { InputError } from "../../support/errors";
import { PLACE, type PromptTokenizer } from "../text/prompt-tokenizer";
import { askingTurns } from "./earlier-turns";
import { type FamilyDefinition, readDense, secondLessFirst } from "./family";

export const QWEN_STEP_TAG = "<extra_0>";
const SYSTEM = "Please reason step by step, and put your final answer within \\boxed{}.";

/** A chat whose answer has a tag after every step; a two-layer head reads each tag. */
export const qwen: FamilyDefinition = {
  label: "Qwen PRM",
  description: "Qwen2.5-Math-PRM and models tuned from it",
  recognises: ({ className }) => className.endsWith("ForProcessRewardModel"),

  async head(parts) {
    const layers = [
      await readDense(parts, "score.0", parts.hiddenSize),
      secondLessFirst(await readDense(parts, "score.2", 2)),
    ];
    if (parts.tokenizer.encode(QWEN_STEP_TAG).length === 1) return layers;
    throw new InputError(
      `The tokenizer has no ${QWEN_STEP_TAG} token, which a Qwen PRM needs after each step.`,
    );
  },

  async *layOut(solution, tokenizer, { system = SYSTEM } = {}) {
    yield* taggedSteps(solution, tokenizer, system);
  },
};

export async function* taggedSteps(
  solution: Solution,
  tokenizer: PromptTokenizer,
  system?: string,
): AsyncIterable<number[]> {
  const chat = await tokenizer.renderChat([
    ...askingTurns(solution, tokenizer, system),
    { role: "assistant", content: PLACE },
  ]);
  const [opening] = chat.split(PLACE);
  for (const [index, step] of solution.steps.entries()) {
    yield tokenizer.encode((index === 0 ? opening : "") + tokenizer.asText(step) + QWEN_STEP_TAG);
  }
}
