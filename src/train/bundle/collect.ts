import type { Example } from "../../datasets/types";
import { concurrencyOf } from "../../judge/judge";
import { labelledExamples, type LabelledReadOptions } from "../../labels/labelled-examples";
import { problemKey } from "../../solution/problem";
import type { Job } from "../../support/job";
import { count } from "../../support/words";
import { workThrough } from "../../support/work-through";
import { placesOf } from "../listed";
import type { Spool } from "../spool";
import type { SftRow } from "./rows";
import { makeTrace, type TraceJudges, type TraceSubject, traceSubjects } from "./traces";
import type { BundleSummary } from "./types";

export type Collected = Pick<BundleSummary, "unused" | "flagged" | "failed" | "traces">;

export interface Collection<T> {
  files: string[];
  read: LabelledReadOptions;
  takesImages?: boolean;
  /** It makes rows of side-by-side verdicts. */
  takesPairs?: boolean;
  take(problemKey: string, row: T): void;
}

/** Hands over what `rowsOf` makes of every example, with the user's labels laid over the files' own. */
export async function collect<T>(
  { files, read, takesImages, takesPairs, take }: Collection<T>,
  rowsOf: (example: Example, file: string) => Iterable<T>,
  job: Job,
): Promise<Collected> {
  const collected: Collected = { unused: 0, flagged: 0, failed: 0, traces: null };
  let withImages = 0;
  for (const file of files) {
    for await (const entry of labelledExamples(file, read, job)) {
      job.onProgress?.({ message: "Reading rows", done: entry.row + 1, total: null });
      if ("error" in entry) {
        if (collected.failed++ === 0) job.onNotice?.(`Cannot read a row of ${file}: ${entry.error}`);
        continue;
      }
      const { example } = entry;
      if (example.isComparison && !takesPairs) continue;
      if (example.finishReason === "bad_problem") {
        if (!example.isComparison) collected.flagged++;
        continue;
      }
      let key: string | undefined;
      for (const row of rowsOf(example, file)) take((key ??= problemKey(example)), row);
      const isInPair = takesPairs && example.attempts.some(({ comparison }) => comparison);
      if (!key) collected.unused += Number(!isInPair);
      else if (!takesImages && example.images?.length) withImages++;
    }
  }
  if (withImages > 0)
    job.onNotice?.(`Only the prm recipe takes images: those of ${count(withImages, "row")} are left out.`);
  return collected;
}

/** `spool` must be empty. The rows are handed over in the files' order, whichever reply came first. */
export async function collectTraces(
  { take, ...sources }: Collection<SftRow>,
  judges: TraceJudges,
  spool: Spool,
  job: Job,
): Promise<Collected> {
  type Asked = [problemKey: string, subject: TraceSubject];
  const read = await collect(
    { ...sources, takesPairs: true, take: (...asked: Asked) => spool.addJson(asked) },
    traceSubjects,
    job,
  );
  const concurrency = Math.min(
    concurrencyOf(judges.first.model),
    concurrencyOf((judges.second ?? judges.first).model),
  );
  const traces = { kept: 0, corrected: 0, dropped: 0 };
  const writeTrace = async (record: number, job: Job): Promise<number | null> => {
    const [key, subject] = spool.readJson<Asked>(record);
    const { outcome, row } = await makeTrace(subject, judges, job);
    traces[outcome]++;
    return row ? spool.addJson([key, row]) : null;
  };
  const plan = { activity: "Writing judge traces", concurrency };
  let { failed } = read;
  for (const result of await workThrough(placesOf(spool), plan, writeTrace, job)) {
    if ("error" in result) {
      if (failed++ === read.failed) job.onNotice?.(`A trace could not be written: ${result.error}`);
    } else if (result.value !== null) take(...spool.readJson<[string, SftRow]>(result.value));
  }
  return { ...read, failed, traces };
}
