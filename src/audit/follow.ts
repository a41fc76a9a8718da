import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SampleTable } from "../columns/table";
import { stampOf } from "../datasets/containers/folder";
import { openDataset } from "../datasets/open";
import type { ReadOptions } from "../datasets/types";
import { failuresOf } from "../query/notices";
import { companionsOf } from "../support/companions";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import type { Audit } from "./types";

const POLL_MS = 250;
/** A file that was written this recently may not be finished. */
const STILL_WRITING_MS = 120_000;

type Read = ReadOptions & { byFile?: Record<string, ReadOptions> };

export async function openTables(paths: string[], read: Read | undefined, job: Job): Promise<SampleTable[]> {
  const tables: SampleTable[] = [];
  for (const path of paths) {
    tables.push(await SampleTable.open(await openDataset(path, { ...read, ...read?.byFile?.[path] })));
    tables.at(-1)!.dataset.announce(job);
  }
  return tables;
}

/** Changes when the data does, or a sidecar: new scores or answers are news too. */
async function stampWithSidecars(path: string): Promise<string> {
  return (await Promise.all([path, ...(await companionsOf(path))].map(stampOf))).join("\n");
}

/**
 * Gives the paths' tables now, and again whenever they have changed, until the job is cancelled. A new table takes
 * over all that the last one knew of unchanged files.
 */
export async function* followTables(
  paths: string[],
  read: Read | undefined,
  job: Job,
): AsyncIterable<SampleTable[]> {
  const tables: SampleTable[] = [];
  const stamps: string[] = [];
  let waitingFor: string | undefined;
  while (!job.signal?.aborted) {
    const started = performance.now();
    const now = await Promise.all(paths.map(stampWithSidecars));
    // Watching a folder of thousands of files takes at most a fifth of the time.
    const pause = Math.max(POLL_MS, (performance.now() - started) * 4);
    let hasNews = false;
    for (const [at, path] of paths.entries()) {
      if (now[at] === stamps[at]) continue;
      stamps[at] = now[at];
      try {
        const dataset = await openDataset(path, { ...read, ...read?.byFile?.[path] });
        if (!tables[at]) dataset.announce(job);
        tables[at] = await SampleTable.open(dataset, { isFollowed: true, earlier: tables[at] });
        hasNews = true;
      } catch (error) {
        // A run that has only just begun has no file yet, or half of one.
        const age = Date.now() - ((await stat(path).catch(() => undefined))?.mtimeMs ?? Infinity);
        if (!(error instanceof InputError) || (!tables[at] && age > STILL_WRITING_MS)) throw error;
        if (waitingFor !== error.message)
          job.onNotice?.(`Waiting for ${basename(path)}. ${(waitingFor = error.message)}`);
      }
    }
    if (hasNews && paths.every((_, at) => tables[at])) yield [...tables];
    else await sleep(pause, undefined, { signal: job.signal }).catch(() => undefined);
  }
}

/** The rows that cannot be read. While a run is followed, the last row of a fresh file is waited for instead. */
export function unfinished(tables: SampleTable[], isFollowed = false): Pick<Audit, "failures" | "waiting"> {
  const result: Pick<Audit, "failures" | "waiting"> = { failures: [], waiting: [] };
  for (const table of tables) {
    for (const failure of failuresOf(table)) {
      const file = table.fileRanges.findIndex((range) => range && range.row + range.rows - 1 === failure.row);
      const { path, modified } = table.state.files[file] ?? {};
      if (isFollowed && file >= 0 && Date.now() - modified < STILL_WRITING_MS)
        result.waiting.push(basename(path));
      else result.failures.push({ file: table.dataset.path, ...failure });
    }
  }
  return result;
}
