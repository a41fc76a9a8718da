import { problemAsText } from "./earlier-turns";
import type { Layout } from "./family";
import { trl } from "./trl";

/** For a head trained on a language model, which has no layout of its own: paragraphs. */
export const plain: Layout = {
  images: {},
  layOut: (solution, tokenizer) =>
    trl.layOut({ problem: `${problemAsText(solution)}\n\n`, steps: solution.steps }, tokenizer, {
      separator: "\n\n",
    }),
};
