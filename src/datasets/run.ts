import { InputError, isCancellation, messageOf, RunError } from "../support/errors";
import { fingerprint } from "../support/hash";
import type { Job } from "../support/job";
import { isSameFile } from "../support/same-file";
import { FAILURES_IN_A_ROW } from "../support/work-through";
import type { Dataset } from "./open";
import { RESULT_VERSION, ResultFile, type ResultStamp } from "./result-file";
import type { Example, Row } from "./types";

export interface RunPlan<T> {
  dataset: Dataset;
  /** The result file. Without one nothing is stored, and nothing resumes. */
  out?: string;
  /** The model's revision and every setting that changes a result. Results under another identity are redone. */
  identity: string;
  /** For progress, such as "Scoring". */
  activity: string;
  /** One result for each attempt, rather than one for each row; "pools" keeps a pair as one. */
  perAttempt?: boolean | "pools";
  concurrency?: number;
  /** Its failure is that row's error; several in a row end the run, since the fault is then not the rows'. */
  work(example: Example, row: number, attempt: number): Promise<T>;
}

export type RunLine<T> = ResultStamp & (T | { error: string });

/** What makes a row the same row to a model: its text and gold answer, not its place or its labels. */
export function contentKey({
  problem,
  goldAnswer,
  attempts,
  conversation = [],
  images = [],
}: Example): string {
  const context = [...conversation.map((turn) => turn.content), ...images];
  const steps = attempts.flatMap((attempt) => [
    `${attempt.correct} ${attempt.side} ${attempt.steps.length}`,
    ...attempt.steps,
  ]);
  return fingerprint(problem, goldAnswer ?? "", context.join("\0"), steps.join("\0"));
}

interface Outcome<T> {
  line: RunLine<T>;
  source: "work" | "input" | "in place" | "set aside";
  failure?: unknown;
}

/** Works through a dataset, giving each result in input order. Stop it anywhere, and the next run resumes. */
export async function* runOverRows<T extends object>(plan: RunPlan<T>, job: Job): AsyncGenerator<RunLine<T>> {
  const { dataset, out, activity, concurrency = 1 } = plan;
  if (out && (await isSameFile(out, dataset.path)))
    throw new InputError(`${out} is the input. Choose another file for the results.`);
  const total = job.onProgress ? await dataset.countRows(job) : null;
  const results = out ? await ResultFile.open(out) : undefined;
  const queue: Promise<Outcome<T>>[] = [];
  let failures = 0;
  let isFinished = false;

  async function finishOldest(): Promise<RunLine<T>> {
    const { line, source, failure } = await queue.shift()!;
    job.signal?.throwIfAborted();
    if (isCancellation(failure)) throw failure;
    if (source !== "input") failures = failure ? failures + 1 : 0;
    if (failures === FAILURES_IN_A_ROW)
      throw new RunError(`Stopped after ${failures} failures in a row: ${messageOf(failure)}`);
    if (source !== "in place") await results?.append(line);
    // Results taken over from an earlier run come fast, and would spoil the estimate of the time left.
    if (source !== "input")
      job.onProgress?.({ message: source === "work" ? activity : "Resuming", done: line.row + 1, total });
    return line;
  }

  try {
    for await (const row of dataset.rows(job)) {
      for (const stamp of stampsOf(row, plan)) {
        const earlier = await results?.earlierResult<T>(stamp);
        if (earlier)
          queue.push(
            Promise.resolve({
              line: withId(earlier.line, row),
              source: earlier.inPlace ? "in place" : "set aside",
            }),
          );
        else queue.push(workOn(plan, row, stamp));
        if (queue.length >= concurrency) yield await finishOldest();
      }
    }
    while (queue.length > 0) yield await finishOldest();
    isFinished = true;
  } finally {
    await Promise.all(queue);
    await results?.close(isFinished);
  }
}

function stampsOf<T>(row: Row, { identity, perAttempt }: RunPlan<T>): ResultStamp[] {
  const stamp = { version: RESULT_VERSION, row: row.row };
  const run = fingerprint(identity).slice(0, 12);
  if ("error" in row) return [{ ...stamp, key: fingerprint(row.error), run }];
  const { kind, attempts } = row.example;
  const key = contentKey(row.example);
  const isSplit = perAttempt === "pools" ? kind === "pool" : perAttempt && kind !== "solution";
  return isSplit ? attempts.map((_, attempt) => ({ ...stamp, attempt, key, run })) : [{ ...stamp, key, run }];
}

async function workOn<T>(plan: RunPlan<T>, row: Row, stamp: ResultStamp): Promise<Outcome<T>> {
  if ("error" in row) return { line: { ...stamp, error: row.error }, source: "input" };
  try {
    return {
      line: { ...stamp, ...(await plan.work(row.example, row.row, stamp.attempt ?? 0)) },
      source: "work",
    };
  } catch (failure) {
    // Under no run's identity, so that the next run tries this row again.
    return { line: { ...stamp, run: "failed", error: messageOf(failure) }, source: "work", failure };
  }
}

/** Two rows can share their content, and so a result, but not their id. */
function withId<T extends object>(line: T, row: Row): T {
  return "id" in line && "example" in row ? { ...line, id: row.example.id } : line;
}
