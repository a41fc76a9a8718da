import { askDataset, type AskLine, type AskPlan, costOf, promptsOf } from "../ask/ask-dataset";
import { answersPath } from "../ask/asked";
import { resolveQuestion } from "../ask/question-file";
import { readerOf } from "../ask/reader";
import type { Hideable } from "../ask/types";
import { SampleTable } from "../columns/table";
import { type Dataset, openDataset } from "../datasets/open";
import { randomOrder, sampleKeys } from "../estimate/draw";
import { placeOf, samplesMatching } from "../estimate/measure";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { tokenWords } from "../support/token-tally";
import { count } from "../support/words";
import { operation, type Run } from "./operation";
import { model, names, required, text, toggle, wholeNumber } from "./option";
import { CHAT_MODEL, concurrency, fresh, imageRoot, PROMPTING, resultPath } from "./shared";

const QUESTION =
  "the question in words, a NAME.question.json file, or a built-in one's name, such as unsupported_success";

export const ask = operation({
  command: "ask",
  about: "have a language model answer a question about every sample; the answers become the column ask.NAME",
  files: { "<path>": "a file or a folder, or - for standard input" },
  argument: { name: "question", help: QUESTION },
  options: {
    question: required(text("question", QUESTION)),
    judge: required(model(CHAT_MODEL)),
    name: text("name", "the column is ask.NAME", { usually: "from the question's words or file" }),
    choices: names("a,b,c", "the answer is one of these, and not yes or no", { conflicts: ["scale"] }),
    scale: text("1-5", "the answer is a number in this range"),
    hide: names("a,b", "what the judge does not see: thinking, tool_results, system"),
    try: wholeNumber(1, "ask only this many samples, drawn at random and the same each time"),
    dryRun: toggle("only estimate the requests and tokens"),
    showPrompt: toggle("only print the exact prompt for the first sample"),
    concurrency,
    maxTokens: PROMPTING.maxTokens,
    fresh,
    imageRoot,
  },
  alwaysStores: true,
  async run({ files: [path], read, ...params }, run: Run<never, AskLine>) {
    const { open, job } = run;
    const { name, choices, hide, imageRoot, concurrency } = params;
    const changes = { name, choices, scale: scaleOf(params.scale), hide: hide as Hideable[] | undefined };
    const { question, file } = await resolveQuestion(params.question, changes);
    const dataset = await openDataset(path, read);
    const reader = readerOf(await open.language(params.judge), params);
    const trial = params.try ? await trialOf(dataset, params.try, job) : undefined;
    const plan: AskPlan = { reader, question, file, dataset, imageRoot, concurrency, ...trial };
    if (params.showPrompt) {
      for await (const prompts of promptsOf(plan, job)) return { prompts };
      throw new InputError("There is no sample to show the prompt for.");
    }
    const cost = await costOf(plan, job);
    if (params.dryRun) return { cost };
    if (run.onLine)
      job.onNotice?.(
        `Asking about ${count(cost.samples, "sample")} takes ${count(cost.requests, "request")} and about ${tokenWords(cost.tokens)}, less what is already answered.`,
      );
    const out = await resultPath({ isDocument: false }, answersPath(path, question.name), params, run);
    return { cost, summary: await askDataset(plan, out, (line) => run.onLine?.(line), job) };
  },
});

function scaleOf(text: string | undefined): [number, number] | undefined {
  if (text === undefined) return undefined;
  const [, low, high] = /^\s*(-?\d+)\s*(?:-|–|\.\.)\s*(-?\d+)\s*$/.exec(text) ?? [];
  if (!low) throw new InputError(`--scale cannot be "${text}". Give two whole numbers, as in 1-5.`);
  return [Number(low), Number(high)];
}

/** The same samples for every wording, so that a revision can be compared with the last. */
async function trialOf(dataset: Dataset, size: number, job: Job): Promise<Pick<AskPlan, "wants" | "tried">> {
  const table = await SampleTable.open(dataset);
  const keys = await sampleKeys(table, job);
  const candidates = (await samplesMatching(table, undefined, job)).filter((index) => {
    const { row, sample } = placeOf(table, index);
    return dataset.options.only?.(row, sample, dataset.path) ?? true;
  });
  const drawn = new Set(randomOrder(candidates, keys, "trial").slice(0, size));
  return {
    wants: (row, sample) => drawn.has(table.samplesOf(row)[0] + sample),
    tried: [...drawn].map((index) => keys[index]),
  };
}
