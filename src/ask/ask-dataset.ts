import type { Dataset } from "../datasets/open";
import { type RunLine, runOverRows } from "../datasets/run";
import type { Example } from "../datasets/types";
import { throttled } from "../judge/judge";
import { imagePlaceOf } from "../judge/subjects";
import type { ChatMessage } from "../models/types";
import { solutionOf } from "../solution/problem";
import type { Solution } from "../solution/types";
import type { Job } from "../support/job";
import { sum } from "../support/numbers";
import { askSample, promptsFor } from "./ask-sample";
import { readAsked, writeAsked } from "./asked";
import { PROMPT_VERSION } from "./prompt";
import { answerText, revisionOf } from "./question";
import type { Reader } from "./reader";
import type { Answer, AskSummary, Cost, Question } from "./types";

const CHARACTERS_PER_TOKEN = 3.5;
const USUAL_REPLY_TOKENS = 150;

/** As `ask --json` prints it. A sample that failed has an `error`, and its value is null. */
export type AskLine = { row: number; sample: number; name: string } & (
  Answer | { value: null; probability: null; reason: string; citations: []; error: string }
);

export interface AskPlan {
  reader: Reader;
  question: Question;
  dataset: Dataset;
  /** The question's file. Editing it makes the answers stale. */
  file?: string;
  /** Narrows the samples further than the dataset's own filter. */
  wants?(row: number, sample: number): boolean;
  /** The keys of the samples, where this run only tries the question out. */
  tried?: string[];
  imageRoot?: string;
  concurrency?: number;
}

// A pair's two samples are asked about one by one, so a filter may keep only one of them.
const isWanted = ({ dataset, wants }: AskPlan, row: number, sample: number): boolean =>
  (dataset.options.only?.(row, sample, dataset.path) ?? true) && (wants?.(row, sample) ?? true);

export function solutionAt(example: Example, sample: number): Solution {
  const { steps, text } = example.attempts[sample];
  return { ...solutionOf(example, steps), text };
}

/** For each sample that would be asked about, its prompts. */
export async function* promptsOf(plan: AskPlan, job: Job): AsyncIterable<ChatMessage[][]> {
  for await (const row of plan.dataset.allRows(job)) {
    if ("error" in row) continue;
    for (const sample of row.example.attempts.keys())
      if (isWanted(plan, row.row, sample))
        yield promptsFor(plan.reader, plan.question, solutionAt(row.example, sample));
  }
}

export async function costOf(plan: AskPlan, job: Job): Promise<Cost> {
  let [samples, requests, characters] = [0, 0, 0];
  for await (const prompts of promptsOf(plan, job)) {
    samples++;
    requests += prompts.length;
    characters += sum(prompts.flat().map(({ content }) => content.length));
  }
  const input = Number((characters / CHARACTERS_PER_TOKEN).toPrecision(2));
  return { samples, requests, tokens: { input: Math.round(input), output: requests * USUAL_REPLY_TOKENS } };
}

/** Asks about each sample, and stores the answers in `out`, from where they become a column. */
export async function askDataset(
  plan: AskPlan,
  out: string | null,
  onLine: (line: AskLine) => unknown,
  job: Job,
): Promise<AskSummary> {
  const { reader, question, dataset } = plan;
  const { name } = question;
  const imagePlace = imagePlaceOf(dataset.path, plan.imageRoot);
  const [model, throttle] = throttled(reader.model, plan.concurrency);
  const sampleJob = throttle.watching({ ...job, onProgress: undefined });
  const lines = runOverRows<Answer>(
    {
      dataset,
      out: out ?? undefined,
      kind: "answers",
      fresh: reader.fresh,
      identity: JSON.stringify([PROMPT_VERSION, reader.model.info.revision, revisionOf(question)]),
      activity: "Asking",
      perAttempt: true,
      wants: (row, sample) => isWanted(plan, row, sample),
      concurrency: throttle,
      onStart: out ? () => recordQuestion(plan, job) : undefined,
      work: (example, _row, sample) =>
        askSample({ ...reader, model }, question, { ...solutionAt(example, sample), imagePlace }, sampleJob),
    },
    job,
  );
  const summary: AskSummary = { name, out, samples: 0, failed: 0, unsupported: 0, counts: {} };
  const counts = new Map<string, number>();
  for await (const stored of lines) {
    const line = askLineOf(stored, name);
    summary.samples++;
    if ("error" in line) {
      summary.failed++;
      summary.firstFailure ??= `Row ${line.row + 1}: ${line.error}`;
    } else {
      counts.set(answerText(line.value), (counts.get(answerText(line.value)) ?? 0) + 1);
      summary.unsupported += Number(line.unsupported);
    }
    await onLine(line);
  }
  return { ...summary, counts: Object.fromEntries(counts) };
}

export function askLineOf(
  { version, key, run, row, attempt = 0, ...result }: RunLine<Answer>,
  name: string,
): AskLine {
  const place = { row, sample: attempt, name };
  if (!("error" in result)) return { ...place, ...result };
  return { ...place, value: null, probability: null, reason: "", citations: [], error: result.error };
}

async function recordQuestion(
  { reader, question, dataset, file, tried = [] }: AskPlan,
  job: Job,
): Promise<void> {
  const before = await readAsked(dataset.path, question.name);
  const judge = reader.model.info.name;
  if (before && (revisionOf(before.question) !== revisionOf(question) || before.judge !== judge)) {
    const changed = before.judge === judge ? "question" : "judge";
    job.onNotice?.(
      `The ${changed} has changed, so the earlier answers in ask.${question.name} no longer count.`,
    );
  }
  await writeAsked(dataset.path, {
    question,
    file,
    judge,
    tried: [...new Set([...(before?.tried ?? []), ...tried])],
  });
}
