import { type FamilyDefinition, plusOrMinus } from "./family";
import { turnPerStep } from "./rlhflow";

/** Its authors trained it under a longer text of their own, which `--system` puts in the place of this one. */
const SYSTEM = `You check solutions to problems that come with an image. The first message holds the problem and the solution's first step, and each later message holds one more step.

After each message, decide whether the solution is correct so far. That takes two things: all that it says of the image is true of the image, and its reasoning and arithmetic are sound. Once a step is wrong, so is every step after it.

Reply "+" if the solution is correct so far, and "-" if it is not. Write nothing else.`;

/** As RLHFlow, a turn per step that is answered "+", with the images at the start of the first. */
export const qwenVl: FamilyDefinition = {
  label: "Qwen-VL-PRM",
  description: "A vision model that answers + or - to each step",
  needsTower: true,
  images: { isFittedTwice: true, tokens: [256, 1280] },
  head: async (parts) => [await plusOrMinus(parts)],
  layOut: (solution, tokenizer, { system = SYSTEM } = {}) =>
    turnPerStep(
      solution,
      tokenizer,
      system,
      (problem, step) => `### Question:\n${problem}\n\n### Solution Process:\n${step}`,
    ),
};
