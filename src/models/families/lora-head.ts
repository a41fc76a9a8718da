import { problemAsText } from "./earlier-turns";
import { type FamilyDefinition, readDense } from "./family";

const SEPARATE_HEAD_FILE = "prm_head.bin";

/** Each step is asked about in a prompt of its own, and a linear head reads the last token. */
export const loraHead: FamilyDefinition = {
  label: "LoRA with a separate head",
  description: `A LoRA adapter beside ${SEPARATE_HEAD_FILE}`,
  recognises: ({ files }) => files.includes(SEPARATE_HEAD_FILE),
  headFiles: { prm_head: SEPARATE_HEAD_FILE },
  passPerStep: true,

  head: async (parts) => [await readDense(parts, "prm_head", 1)],

  async *layOut(solution, tokenizer) {
    const { steps } = solution;
    const problem = problemAsText(solution);
    const opening = tokenizer.addsBos ? await tokenizer.encode(tokenizer.bos) : [];
    for (const [index, step] of steps.entries()) {
      const earlier = steps.slice(0, index).join(" ").trim();
      const text = `Problem: ${problem}\n${earlier && `Previous steps: ${earlier}\n`}Current step: ${step}\nIs this step correct?`;
      yield opening.concat(await tokenizer.encode(tokenizer.asText(text)));
    }
  },
};
