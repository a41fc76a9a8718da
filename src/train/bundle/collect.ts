import type { Example } from "../../datasets/types";
import { concurrencyOf } from "../../judge/judge";
import { labelledExamples, type LabelledReadOptions } from "../../labels/labelled-examples";
import type { Job } from "../../support/job";
import { count } from "../../support/words";
import { workThrough } from "../../support/work-through";
import type { SftRow } from "./rows";
import { makeTrace, traceCases, type TraceJudges } from "./traces";
import type { TraceCounts } from "./types";

export interface Collected<T> {
  rows: { problem: string; row: T }[];
  unused: number;
  failed: number;
  traces: TraceCounts | null;
}

/** What `rowsOf` makes of every example in the files, with the user's labels laid over the files' own. */
export async function collect<T>(
  files: string[],
  read: LabelledReadOptions,
  rowsOf: (example: Example, file: string) => T[],
  job: Job,
): Promise<Collected<T>> {
  const collected: Collected<T> = { rows: [], unused: 0, failed: 0, traces: null };
  let withImages = 0;
  for (const file of files) {
    for await (const entry of labelledExamples(file, read, job)) {
      job.onProgress?.({ message: "Reading rows", done: entry.row + 1, total: null });
      if ("error" in entry) {
        if (collected.failed++ === 0) job.onNotice?.(`Cannot read a row of ${file}: ${entry.error}`);
        continue;
      }
      const { problem, finishReason, images } = entry.example;
      const rows = finishReason === "bad_problem" ? [] : rowsOf(entry.example, file);
      if (rows.length === 0) collected.unused++;
      else if (images) withImages++;
      for (const row of rows) collected.rows.push({ problem, row });
    }
  }
  if (withImages > 0)
    job.onNotice?.(`Bundles hold only text: the images of ${count(withImages, "row")} are left out.`);
  return collected;
}

export async function collectTraces(
  files: string[],
  read: LabelledReadOptions,
  judges: TraceJudges,
  job: Job,
): Promise<Collected<SftRow>> {
  const cases = await collect(files, read, (example) => traceCases(example, judges.first), job);
  const concurrency = Math.min(
    concurrencyOf(judges.first.model),
    concurrencyOf((judges.second ?? judges.first).model),
  );
  const plan = { activity: "Writing judge traces", concurrency };
  const results = await workThrough(cases.rows, plan, ({ row }, job) => makeTrace(row, judges, job), job);
  const traces = { kept: 0, corrected: 0, dropped: 0 };
  const collected: Collected<SftRow> = { ...cases, rows: [], traces };
  for (const [at, result] of results.entries()) {
    if ("error" in result) {
      if (collected.failed++ === cases.failed)
        job.onNotice?.(`A trace could not be written: ${result.error}`);
      continue;
    }
    const { outcome, row } = result.value;
    traces[outcome]++;
    if (row) collected.rows.push({ problem: cases.rows[at].problem, row });
  }
  return collected;
}
