import { openDataset } from "../datasets/open";
import { rolloutDataset, type RolloutLine } from "../search/rollout-dataset";
import { companionPath } from "../support/companions";
import { InputError } from "../support/errors";
import { operation, type Run } from "./operation";
import { text, toggle, wholeNumber } from "./option";
import { imageRoot, resultPath, SAMPLING } from "./shared";

export const rollout = operation({
  command: "rollout",
  about: "label steps by how often a generator reaches the gold answer from them",
  files: { "<file>": "solutions with gold answers" },
  options: {
    ...SAMPLING,
    imageRoot,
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
    const writer = await run.open.language(generator);
    // It would solve the problem afresh, and wrong steps would be stored as good.
    if ((await writer.continues?.()) === false) {
      throw new InputError(
        `The server closes a half-written reply of ${writer.info.name} and starts another, so it cannot go on from a step. Serve it with vLLM or llama.cpp, or choose another model.`,
      );
    }
    return rolloutDataset(file, writer, { ...options, out, onLine: run.onLine }, run.job);
  },
});
