import type { Layout } from "./family";
import { trl } from "./trl";

/** For a head trained on a language model, which has no layout of its own: paragraphs. */
export const plain: Layout = {
  layOut: ({ problem, steps }, tokenizer) =>
    trl.layOut({ problem: `${problem}\n\n`, steps }, tokenizer, "\n\n"),
};
