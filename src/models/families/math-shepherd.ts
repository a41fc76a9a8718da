import { InputError } from "../../support/errors";
import { problemAsText } from "./earlier-turns";
import { type FamilyDefinition, plusOrMinus } from "./family";

const TAG = "ки";
const STEP_NUMBER = /^Step \d+:/;

/** Numbered lines that each end in a tag, after which the model predicts "+" or "-". */
export const mathShepherd: FamilyDefinition = {
  label: "Math-Shepherd",
  description: `A language model that predicts + or - after the tag "${TAG}"`,
  namePattern: /math-?shepherd/i,

  async head(parts) {
    const { tokenizer } = parts;
    if (tokenizer.encode(`a ${TAG}`).length === tokenizer.encode("a").length + 1)
      return [await plusOrMinus(parts)];
    throw new InputError(
      `The tokenizer has no single token for the step tag "${TAG}", so this is not a Math-Shepherd PRM.`,
    );
  },

  async *layOut(solution, tokenizer) {
    // The tag is ordinary text and a step may hold it too, so each line is tokenised as it follows the last tag.
    const tagLength = (await tokenizer.encode(TAG)).length;
    for (const [index, step] of solution.steps.entries()) {
      const line = `${STEP_NUMBER.test(step) ? "" : `Step ${index + 1}: `}${tokenizer.asText(step)} ${TAG}`;
      if (index > 0) yield (await tokenizer.encode(`${TAG}\n${line}`)).slice(tagLength);
      else
        yield [
          await tokenizer.encode(tokenizer.bos),
          await tokenizer.encode(`${tokenizer.asText(problemAsText(solution))} ${line}`),
        ].flat();
    }
  },
};
