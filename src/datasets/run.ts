import { resultsOf } from "../solution/run";
import type { Companion } from "../support/companions";
import { isCancellation, RunError, UnusableReply } from "../support/errors";
import { fingerprint } from "../support/hash";
import type { Job } from "../support/job";
import { Throttle } from "../support/throttle";
import { count } from "../support/words";
import { FailureStreak, inOrder } from "../support/work-through";
import type { WritablePath } from "../support/writable-path";
import { guardOutput } from "../support/write-guard";
import { type Earlier, keptPathOf } from "./earlier-results";
import type { Dataset } from "./open";
import { ResultFile } from "./result-file";
import { RESULT_VERSION, type ResultStamp } from "./result-lines";
import type { Example, Row } from "./types";

export interface RunPlan<T> {
  dataset: Dataset;
  /** The result file. Without one nothing is stored, and nothing resumes. */
  out?: string;
  /** What that file holds. Samples and searches are generated text, of which no line is ever dropped. */
  kind?: Companion;
  /** The model's revision and every setting that changes what it says. Results under another identity are redone. */
  identity: string;
  /** What can change without asking the model again. `work` then gets the earlier result to start from. */
  settings?: string;
  /** What else a result is derived from, beyond the content's key. When it changes, `work` gets the earlier result. */
  inputsOf?(example: Example, attempt: number): string;
  /** Whether `work` can start from a line that the first release wrote, under its one identity for both. */
  knows?(line: T & ResultStamp): boolean;
  /** Takes over no earlier result. */
  fresh?: boolean;
  /** For progress, such as "Scoring". */
  activity: string;
  /** One result for each attempt, rather than one for each row; "pools" keeps a pair as one. */
  perAttempt?: boolean | "pools";
  /** Leaves out more than the dataset's own filter does. */
  wants?(row: number, attempt: number): boolean;
  concurrency?: number | Throttle;
  /** Called once no other run can write the result file. */
  onStart?(): Promise<void>;
  /** Why a result is a failure all the same. It is shown and stored with that `error`, and never taken over. */
  failureIn?(result: T): string | undefined;
  /** Its failure is that row's error; several in a row end the run, since the fault is then not the rows'. */
  work(example: Example, row: number, attempt: number, earlier?: T): Promise<T>;
  /** Called with each result, new or taken over, before it is stored. */
  onResult?(result: T, example: Example, row: number, attempt: number): Promise<void>;
}

export type RunLine<T> = ResultStamp & (T | { error: string });

/**
 * What makes a row the same row to a model: its whole problem, to the letter, with its attempts and gold answer,
 * and not its place or its labels. Result files store it, so the recipe stays.
 */
export function contentKey({
  problem,
  goldAnswer,
  attempts,
  conversation = [],
  images = [],
  run,
}: Example): string {
  const context = [...conversation.map((turn) => turn.content), ...images];
  if (run) context.push(JSON.stringify(run.tools ?? null), ...resultsOf({ run }));
  const steps = attempts.flatMap((attempt) => [
    `${attempt.correct} ${attempt.side} ${attempt.steps.length}`,
    ...attempt.steps,
  ]);
  return fingerprint(problem, goldAnswer ?? "", context.join("\0"), steps.join("\0"));
}

/** A line's `run`, for an identity without settings. */
export const runOf = (identity: string): string => fingerprint(identity).slice(0, 12);

interface Task<T> {
  row: Row;
  stamp: ResultStamp;
  earlier?: Earlier<T> & { inPlace?: true };
  /** A filter leaves it out: what the file holds for it is kept, and nothing is worked out or shown. */
  isLeftOut: boolean;
}

/** Works through a dataset, giving each result in input order. Stop it anywhere, and the next run resumes. */
export async function* runOverRows<T extends object>(plan: RunPlan<T>, job: Job): AsyncGenerator<RunLine<T>> {
  const { dataset, out, kind, activity, concurrency = 1 } = plan;
  const guard = (path: string): Promise<WritablePath> => guardOutput({ path, kind, inputs: [dataset.path] });
  const resultPath = out ? await guard(out) : undefined;
  const total = job.onProgress ? await dataset.countRows(job) : null;
  const keptPath = out && (kind === "samples" || kind === "beam") ? await guard(keptPathOf(out)) : undefined;
  const results = resultPath && (await ResultFile.open(resultPath, keptPath));
  const model = runOf(plan.identity);
  const runFor = (row: Row, attempt = 0): string => {
    if (plan.settings === undefined) return model;
    const inputs = "example" in row ? (plan.inputsOf?.(row.example, attempt) ?? "") : "";
    return `${model}-${runOf(plan.settings + inputs)}`;
  };
  const isOfUse = (line: T & ResultStamp): boolean =>
    !("error" in line) && (line.run.startsWith(model) || (plan.knows?.(line) ?? false));
  const streak = new FailureStreak();
  let [isFinished, saved] = [false, 0];

  async function* tasks(): AsyncIterable<Task<T>> {
    if (plan.fresh) await results?.startAfresh();
    for await (const row of dataset.allRows(job)) {
      const kept = dataset.narrow(row);
      const places = kept && "example" in kept ? kept.example.attempts.map(({ place }) => place) : [];
      for (const stamp of stampsOf(row, runFor, plan.perAttempt)) {
        const isLeftOut =
          !kept ||
          (kept !== row && stamp.attempt !== undefined && !places.includes(stamp.attempt)) ||
          ("example" in row && plan.wants?.(row.row, stamp.attempt ?? 0) === false);
        const earlier =
          plan.fresh && !isLeftOut
            ? undefined
            : await results?.earlierResult(stamp, isLeftOut ? () => true : isOfUse, plan.failureIn);
        if (!isLeftOut || earlier) yield { row, stamp, earlier, isLeftOut };
      }
    }
  }

  async function lineOf({ row, stamp, earlier, isLeftOut }: Task<T>): Promise<RunLine<T>> {
    if (isLeftOut) return { ...earlier!.line, row: stamp.row };
    if ("error" in row) return { ...stamp, error: row.error };
    if (earlier?.line.run === stamp.run) {
      // The rows that failed last time are not "in a row" just because those between them are done.
      streak.reset();
      // Two rows can share their content, and so a result, but not their id.
      return { ...earlier.line, ...stamp, ...("id" in earlier.line && { id: row.example.id }) };
    }
    let result: T | undefined;
    const done = await streak.attempt(
      async () => {
        result = await plan.work(row.example, row.row, stamp.attempt ?? 0, earlier?.line);
        if (concurrency instanceof Throttle) concurrency.succeeded();
        const failure = plan.failureIn?.(result);
        if (failure) throw new UnusableReply(failure);
        return result;
      },
      `row ${row.row + 1}`,
    );
    // A failure stands under no run's identity, so that the next run tries its row again.
    return "value" in done
      ? { ...stamp, ...done.value }
      : { ...stamp, ...result, run: "failed", error: done.error };
  }

  try {
    await plan.onStart?.();
    const work = async (task: Task<T>): Promise<[Task<T>, RunLine<T>]> => [task, await lineOf(task)];
    for await (const [{ row, stamp, earlier, isLeftOut }, line] of inOrder(tasks(), concurrency, work)) {
      job.signal?.throwIfAborted();
      if (isLeftOut) earlier!.use();
      else if ("example" in row && !("error" in line)) {
        await plan.onResult?.(line, row.example, row.row, line.attempt ?? 0);
        earlier?.use();
      }
      if (!earlier?.inPlace) await results?.append(line);
      if (isLeftOut) continue;
      if (!("error" in line)) saved++;
      // Results taken over from an earlier run come fast, and would spoil the estimate of the time left.
      const message = earlier?.line.run === stamp.run ? "Resuming" : activity;
      if ("example" in row) job.onProgress?.({ message, done: line.row + 1, total });
      yield line;
    }
    isFinished = true;
  } catch (error) {
    if (out && (isCancellation(error) || (error instanceof RunError && saved > 0)))
      job.onNotice?.(`Kept ${count(saved, "result")} in ${out}. Run the same command again to resume.`);
    throw error;
  } finally {
    const kept = await results?.close(isFinished);
    if (kept)
      job.onNotice?.(
        `${keptPath} keeps ${count(kept, "row")} generated earlier, for other problems or settings.`,
      );
  }
}

function stampsOf(
  row: Row,
  runFor: (row: Row, attempt?: number) => string,
  perAttempt: RunPlan<unknown>["perAttempt"],
): ResultStamp[] {
  const stamp = { version: RESULT_VERSION, row: row.row };
  if ("error" in row) return [{ ...stamp, key: fingerprint(row.error), run: runFor(row) }];
  const { kind, attempts } = row.example;
  const key = contentKey(row.example);
  const isSplit = perAttempt === "pools" ? kind === "pool" : perAttempt && kind !== "solution";
  if (!isSplit) return [{ ...stamp, key, run: runFor(row) }];
  return attempts.map((_, attempt) => ({ ...stamp, attempt, key, run: runFor(row, attempt) }));
}
