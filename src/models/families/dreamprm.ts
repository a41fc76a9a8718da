import { PLACE } from "../text/prompt-tokenizer";
import { askingTurns } from "./earlier-turns";
import { type FamilyDefinition, readDense } from "./family";

const HEAD_FILE = "LN_weights.pt";
const ROWS_AT_ONCE = 2048;

/** One user turn with the image, the problem and the steps so far. A linear head reads the logits of the reply's start. */
export const dreamprm: FamilyDefinition = {
  label: "DreamPRM",
  description: `The folder that DreamPRM's training writes, with ${HEAD_FILE}`,
  recognises: ({ files }) => files.includes(HEAD_FILE),
  headFiles: { LN: HEAD_FILE },
  passPerStep: true,
  images: { isFittedTwice: true, longestSide: 512 },

  /** The vocabulary's layer and the head are both linear, so they fold into one vector and no logits are made. */
  async head(parts) {
    const { weights, vocabularyHead, hiddenSize } = parts;
    const [vocabulary] = weights.place(vocabularyHead, [-1, hiddenSize]).shape;
    const { weights: shares, bias } = await readDense({ ...parts, hiddenSize: vocabulary }, "LN", 1);
    const folded = new Float64Array(hiddenSize);
    for (let first = 0; first < vocabulary; first += ROWS_AT_ONCE) {
      const rows = await weights.rows(vocabularyHead, first, Math.min(first + ROWS_AT_ONCE, vocabulary));
      for (let token = first, at = 0; at < rows.length; token++)
        for (let column = 0; column < hiddenSize; column++) folded[column] += shares[token] * rows[at++];
    }
    return [{ weights: Float32Array.from(folded), bias }];
  },

  async *layOut(solution, tokenizer, { system } = {}) {
    for (const index of solution.steps.keys()) {
      const soFar = solution.steps.slice(0, index + 1);
      const turns = askingTurns(solution, tokenizer, system, (problem) => [problem, ...soFar].join("\n\n"));
      const chat = await tokenizer.renderChat([...turns, { role: "assistant", content: PLACE }]);
      yield tokenizer.encode(chat.split(PLACE)[0]);
    }
  },
};
