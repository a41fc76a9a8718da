import { problemAsText } from "./earlier-turns";
import { type FamilyDefinition, readDense } from "./family";

/** Every line is tokenised apart and followed by a newline; a value head reads a step's last one. */
export const skywork: FamilyDefinition = {
  label: "Skywork",
  description: "Skywork-o1-Open-PRM, with a value head",
  recognises: ({ className, tensors }) =>
    tensors.length > 0 ? tensors.includes("v_head.summary.weight") : /For(Reward|Prm)Model$/.test(className),
  namePattern: /skywork.*prm/i,

  head: async (parts) => [await readDense(parts, "v_head.summary", 1)],

  async *layOut(solution, tokenizer) {
    const newline = (await tokenizer.encode("\n")).slice(-1);
    let parts = [await tokenizer.encode(`${tokenizer.bos}${tokenizer.asText(problemAsText(solution))}\n`)];
    for (const step of solution.steps) {
      for (const line of tokenizer.asText(step).split("\n"))
        parts.push(await tokenizer.encode(line), newline);
      yield parts.flat();
      parts = [];
    }
  },
};
