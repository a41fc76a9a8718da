import { type Dataset, openDataset } from "../datasets/open";
import type { Example, ReadOptions } from "../datasets/types";
import { problemId } from "../samples/group";
import { asNumberKey, fingerprint } from "../support/hash";
import type { Job } from "../support/job";
import { NumberIndex } from "../support/number-index";

/** One sample. A pool is one row with candidates, or the rows of one run that share a problem, or both. */
export interface Candidate {
  /** Pools are numbered in the order in which they are met. */
  pool: number;
  row: number;
  attempt: number;
  example: Example;
}

function poolKey(example: Example, row: number): string {
  const problem = problemId(example, row);
  return example.runName === undefined ? problem : fingerprint(problem, example.runName);
}

export async function* candidatesIn(
  dataset: Dataset,
  job: Job,
  onUnreadable?: (failure: { row: number; error: string }) => void,
): AsyncIterable<Candidate> {
  const pools = new NumberIndex();
  for await (const entry of dataset.rows(job)) {
    if ("error" in entry) onUnreadable?.(entry);
    else if (entry.example.attempts.length > 0) {
      const pool = pools.add(asNumberKey(poolKey(entry.example, entry.row)));
      for (const attempt of entry.example.attempts.keys()) yield { pool, attempt, ...entry };
    }
  }
}

/** It reads only as far as the first problem that has a second sample. */
export async function hasSeveralSamples(dataset: Dataset, job: Job): Promise<boolean> {
  let samples = 0;
  for await (const { pool } of candidatesIn(dataset, job)) if (pool < samples++) return true;
  return false;
}

/** The models whose step scores the file holds. */
export async function recordedNames(
  path: string,
  read: ReadOptions | undefined,
  job: Job,
): Promise<string[]> {
  const names = new Set<string>();
  for await (const { example, attempt } of candidatesIn(await openDataset(path, read), job))
    for (const name of Object.keys(example.attempts[attempt].recorded ?? {})) names.add(name);
  return [...names];
}
