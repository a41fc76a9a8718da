import type { Dataset } from "../datasets/open";
import { JUDGE_STYLES } from "../judge/types";
import { REDUCERS } from "../scoring/types";
import { RunError } from "../support/errors";
import type { Job } from "../support/job";
import { checkWritable } from "../support/write-guard";
import { choice, list, model, numberBetween, required, text, toggle, wholeNumber } from "./option";

// Options that mean the same in several operations.

export const CHAT_MODEL = "a chat model's name or folder, or a server URL";

export const prm = model("builtin (the default), a model's name or folder, a server URL, or judge:M");
export const threshold = numberBetween(0, 1, "in place of the model's own, for finding the first error");
export const reducer = choice(REDUCERS, "how step scores become the solution's", { usually: "min" });
export const seed = wholeNumber(0, "makes random choices repeatable", { usually: 0 });
export const fresh = toggle("ask the model again, even where its answer is stored");
export const concurrency = wholeNumber(1, "requests under way at once", {
  usually: "from 4 up to 64, as the server keeps up",
});
export const imageRoot = text("folder", "read no image outside it", { usually: "the file's folder" });
export const out = text("file", "where results are stored and resumed from", {
  usually: "beside a dataset, or nowhere with --json",
});

/** How a judge is asked for a chain of reasoning. */
export const PROMPTING = {
  style: choice(JUDGE_STYLES, "the prompt and output grammar", { usually: "auto" }),
  rubricFile: text("file", "your own rubric", { flag: "--rubric" }),
  promptFiles: list(
    text("file", "your own prompt; one for solutions and one for pairs", { flag: "--prompt" }),
  ),
  maxTokens: wholeNumber(1, "the longest reply"),
  thinkingBudget: wholeNumber(0, "tokens that a local model may think for"),
};

export const asking = {
  heading: "Asking a judge",
  options: {
    ...PROMPTING,
    votes: wholeNumber(1, "samples for each order of a pair, and for each solution that judge:M rates"),
    steer: toggle("take only a verdict that the judge writes itself", { flag: "--no-steer" }),
  },
};

export const SAMPLING = {
  generator: required(model(CHAT_MODEL)),
  temperature: numberBetween(0, 2, "for sampling", { usually: 0.8 }),
  maxTokens: wholeNumber(1, "the longest solution", { usually: 1024 }),
  seed,
  out,
};

/** Where a run stores its results; null for nowhere. `beside` is the usual place. */
export async function resultPath(
  { isDocument }: Pick<Dataset, "isDocument">,
  beside: string,
  params: { out?: string; isTransient?: boolean },
  { job, onLine }: { job: Job; onLine?: unknown },
): Promise<string | null> {
  if (params.out || params.isTransient || isDocument) return params.out ?? null;
  try {
    await checkWritable(beside);
    return beside;
  } catch (error) {
    // A terminal still shows each result. The editor would show nothing.
    if (!onLine || !(error instanceof RunError)) throw error;
    job.onNotice?.(`Results will not be saved. ${error.message} Name another place with --out.`);
    return null;
  }
}
