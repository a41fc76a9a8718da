import { problemAsText } from "./earlier-turns";
import { type FamilyDefinition, readDense, secondLessFirst } from "./family";

/** The separator is in none of a checkpoint's files. It is a newline, except where a model's card says otherwise. */
export function usualSeparator(modelName: string): string {
  return /Qwen2\.5-Math-[\d.]+B-Instruct-PRM-0\.2/i.test(modelName) ? "\n\n" : "\n";
}

/** The problem, each step and each separator are tokenised apart, as TRL's PRM trainer does. */
export const trl: FamilyDefinition = {
  label: "TRL token classification",
  description: "Trained by TRL's PRM trainer, or by a Misstep training bundle",
  recognises: ({ className }) => className.endsWith("ForTokenClassification"),
  images: {},

  head: async (parts) => [secondLessFirst(await readDense(parts, "score", 2))],

  async *layOut(solution, tokenizer, { separator = "\n" } = {}) {
    const ending = await tokenizer.encode(separator);
    const opening = [
      await tokenizer.encode(tokenizer.bos),
      await tokenizer.encode(tokenizer.images ?? ""),
      await tokenizer.encode(tokenizer.asText(problemAsText(solution))),
    ];
    for (const [index, step] of solution.steps.entries()) {
      yield [...(index === 0 ? opening : []), await tokenizer.encode(tokenizer.asText(step)), ending].flat();
    }
  },
};
