import { mkdirSync, writeFileSync } from "node:fs";
import type { TraceCounts } from "../../src/train/bundle/types";
import { startChatServer } from "../../test/unit/helpers/chat-server";
import { teacherReply, writeLabelledSolutions, writePairs } from "./data";
import { misstep, python, train } from "./programs";
import { at, check, once } from "./proof";

// Three bundles of the made-up task, and the two-layer checkpoint that they train.

export const RUBRIC = "Prefer the response that does not guess.";
export const PRM_FLAGS = "--learning-rate 5e-3 --batch-size 4 --step-rows 8 --save-steps 20";
/** The validation rows fit one sequence, so that their loss is not a mean of means. */
export const SFT_FLAGS = "--max-length 1600 --step-rows 2";
export const GRPO_FLAGS = "--batch-size 4 --step-rows 2 --reply-length 32";

export const makeToy = once(async () => {
  await writeLabelledSolutions(at("solutions.jsonl"));
  writePairs(at("pairs.jsonl"));
  writeFileSync(at("rubric.txt"), RUBRIC);
  mkdirSync(at("tiny"));
  const bundle = (
    recipe: string,
    file: string,
    base: string,
    ...more: string[]
  ): Promise<{ traces: TraceCounts }[]> =>
    misstep("bundle", at(file), "--recipe", recipe, "--out", at(recipe), "--base", at(base), ...more);
  await bundle("prm", "solutions.jsonl", "tiny");
  const teacher = await startChatServer({ reply: ({ prompt }) => teacherReply(prompt) });
  const asking = ["--judge", teacher.url, "--style", "distilled", "--rubric", at("rubric.txt")];
  const [{ traces }] = await bundle("sft", "pairs.jsonl", "tiny", ...asking).finally(teacher.close);
  check(
    traces.kept === 40 && traces.corrected === 20,
    `traces: ${traces.kept} kept, ${traces.corrected} corrected`,
  );
  await bundle("grpo", "pairs.jsonl", "sft");
  await python("make", at("tiny"), "0", ...["prm", "sft"].map((recipe) => at(recipe, "data", "train.jsonl")));
});

/** Trains the model that the grpo bundle starts from, and gives its output folder. */
export const trainStudent = once(async () => {
  await makeToy();
  await train(at("sft"), at("sft", "output"), `${SFT_FLAGS} --learning-rate 5e-3 --max-steps 70 --full`);
  return at("sft", "output");
});
