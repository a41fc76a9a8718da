import type { Job } from "../support/job";
import { count, excerpt } from "../support/words";
import type { SampleTable } from "./table";

/** Says so where a summary by `groupBy` pools the samples of several runs. Needs `run` to be filled. */
export function reportPooledRuns(
  table: SampleTable,
  samples: Uint32Array,
  groupBy: string[],
  job: Job,
): void {
  const [runs, keys] = [table.values("run"), groupBy.map((name) => table.values(name))];
  const firstRuns = new Map<string, unknown>();
  for (const index of samples) {
    const [run, key] = [runs.get(index), JSON.stringify(keys.map((values) => values.get(index)))];
    const first = firstRuns.get(key) ?? firstRuns.set(key, run).get(key);
    if (first === run) continue;
    const named = [first, run].map((name) => `"${excerpt(String(name), 80)}"`).join(" and ");
    return job.onNotice?.(
      `These figures pool separate runs, such as ${named}. To keep them apart, use --group-by ${["run", ...groupBy].join(",")}.`,
    );
  }
}

/**
 * Says so where a log goes back to training steps that it already has, as one that is appended to does after a
 * resume. The rows are kept, since evaluation rows can look the same. Needs `run` and `train_step` to be filled.
 */
export function reportRepeatedSteps(table: SampleTable, samples: Uint32Array, job: Job): void {
  const [runs, steps, rows] = ["run", "train_step", "row"].map((name) => table.values(name));
  const byRun = new Map<unknown, { last: number; starts: Map<number, number> }>();
  const rewinds: { step: number; from: number; to: number }[] = [];
  let advances = 0;
  for (const index of samples) {
    const [run, step] = [runs.get(index), steps.get(index)];
    if (typeof step !== "number") continue;
    const own = byRun.get(run) ?? byRun.set(run, { last: -Infinity, starts: new Map() }).get(run)!;
    if (step === own.last) continue;
    const [from, to] = [own.starts.get(step), rows.get(index) as number];
    if (step > own.last) advances++;
    else if (from !== undefined) rewinds.push({ step, from, to });
    own.starts.set(step, to);
    own.last = step;
  }
  // Rows that are shuffled, or sorted by something else, go back all the time.
  if (rewinds.length === 0 || rewinds.length * 3 > advances) return;
  const [{ step, from, to }] = rewinds;
  const more = rewinds.length > 1 ? ` It goes back ${count(rewinds.length - 1, "more time")}.` : "";
  job.onNotice?.(
    `The log goes back to training step ${step} at row ${to + 1}, so the repeated training steps hold both passes. If the run was resumed there, leave out the first with --where "row < ${from} or row >= ${to}".${more}`,
  );
}
