import { openDataset } from "../datasets/open";
import { normalText } from "../datasets/split-by-problem";
import type { Attempt, Example, ReadOptions } from "../datasets/types";
import type { Job } from "../support/job";

export interface Candidate extends Attempt {
  row: number;
  attempt: number;
}

/** All the samples for one problem. */
export interface Pool extends Pick<Example, "id" | "problem" | "goldAnswer"> {
  row: number;
  candidates: Candidate[];
}

export interface Pools {
  pools: Pool[];
  failures: { row: number; error: string }[];
}

/** A pool is one row with candidates, or the rows that share a problem, or both. */
export async function readPools(path: string, read: ReadOptions | undefined, job: Job): Promise<Pools> {
  const pools = new Map<string, Pool>();
  const failures: Pools["failures"] = [];
  for await (const entry of (await openDataset(path, read)).rows(job)) {
    job.onProgress?.({ message: "Reading rows", done: entry.row + 1, total: null });
    if ("error" in entry) {
      failures.push(entry);
      continue;
    }
    const { row } = entry;
    const { id, problem, goldAnswer, attempts, images = [] } = entry.example;
    if (attempts.length === 0) continue;
    // "What is the area?" is another problem under another picture.
    const key = [normalText(problem), ...images].join("\0");
    const pool = pools.get(key) ?? { row, id, problem, candidates: [] };
    pool.goldAnswer ||= goldAnswer;
    attempts.forEach((candidate, attempt) => pool.candidates.push({ ...candidate, row, attempt }));
    pools.set(key, pool);
  }
  return { pools: [...pools.values()], failures };
}

export function namesRecordedIn(pools: Pool[]): string[] {
  return [
    ...new Set(
      pools.flatMap((pool) => pool.candidates.flatMap(({ recorded = {} }) => Object.keys(recorded))),
    ),
  ];
}

/** The models whose step scores the file holds. */
export async function recordedNames(
  path: string,
  read: ReadOptions | undefined,
  job: Job,
): Promise<string[]> {
  return namesRecordedIn((await readPools(path, read, job)).pools);
}
