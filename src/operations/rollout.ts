import { openDataset } from "../datasets/open";
import { rolloutDataset, type RolloutLine } from "../search/rollout-dataset";
import { companionPath } from "../support/companions";
import { operation, type Run } from "./operation";
import { text, toggle, wholeNumber } from "./option";
import { resultPath, SAMPLING } from "./shared";

export const rollout = operation({
  command: "rollout",
  about: "label steps by how often a generator reaches the gold answer from them",
  files: { "<file>": "solutions with gold answers" },
  options: {
    ...SAMPLING,
    rollouts: wholeNumber(1, "completions of each prefix", { usually: 8 }),
    binarySearch: toggle("find the first error by bisection, rather than try every prefix"),
    goldAnswer: text("text", "the gold answer, for a file that gives none", { flag: "--answer" }),
    labels: text("file", "a label log to write to, in place of the one beside the file"),
    dreamprm: text("file", "also write DreamPRM training rows"),
  },
  async run({ files: [file], generator, ...options }, run: Run<never, RolloutLine>) {
    const out = await resultPath(
      await openDataset(file, options.read),
      companionPath(file, "rollouts"),
      options,
      run,
    );
    return rolloutDataset(
      file,
      await run.open.language(generator),
      { ...options, out, onLine: run.onLine },
      run.job,
    );
  },
});
