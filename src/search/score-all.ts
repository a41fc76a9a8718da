import { appendFile, mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { version as release } from "../../package.json";
import { readResults, RESULT_VERSION } from "../datasets/result-file";
import { rateSolution } from "../scoring/rate";
import type { Scorer } from "../scoring/types";
import type { Solution } from "../solution/types";
import { messageOf } from "../support/errors";
import { fingerprint } from "../support/hash";
import { checkpoint, type Job } from "../support/job";
import { homePath } from "../support/paths";
import { type Attempted, workThrough } from "../support/work-through";

export type StepScores = (number | null)[];

const SAVE_EVERY_MS = 500;

const keyOf = ({ problem, steps }: Solution): string => fingerprint(problem, ...steps);

/** Step scores for each solution. They are cached by model and text, so a stopped run resumes and a repeat is free. */
export async function scoreAll(
  scorer: Scorer,
  solutions: Solution[],
  job: Job,
): Promise<Attempted<StepScores>[]> {
  // The release counts too, because models may read the exact checks.
  const run = fingerprint(scorer.info.revision, release);
  const path = homePath("cache", `scores-${RESULT_VERSION}`, `${run}.jsonl`);
  const cached = await readCache(path, solutions, job);
  let unsaved = "";
  let savedAt = Date.now();

  async function save(): Promise<void> {
    // The opening newline ends a line that a killed run left torn.
    const text = `\n${unsaved}`;
    [unsaved, savedAt] = ["", Date.now()];
    try {
      await mkdir(dirname(path), { recursive: true });
      await appendFile(path, text);
    } catch (error) {
      job.onNotice?.(`Scores are not being cached, so this run cannot resume. ${messageOf(error)}`);
      savedAt = Infinity;
    }
  }
  async function score(solution: Solution, job: Job): Promise<StepScores> {
    const key = keyOf(solution);
    const known = cached.get(key);
    if (known?.length === solution.steps.length) return known;
    if (solution.steps.length === 0) return [];
    const scores = (await rateSolution(scorer, solution, job)).steps.map((step) => step.score);
    // A missing score may be a passing fault.
    if (!scores.includes(null))
      unsaved += `${JSON.stringify({ version: RESULT_VERSION, key, run, scores })}\n`;
    if (unsaved && Date.now() - savedAt > SAVE_EVERY_MS) await save();
    return scores;
  }
  try {
    return await workThrough(
      solutions,
      { activity: `Scoring with ${scorer.info.name}`, concurrency: scorer.concurrency },
      score,
      job,
    );
  } finally {
    if (unsaved && savedAt < Infinity) await save();
  }
}

async function readCache(
  path: string,
  solutions: Solution[],
  job: Job,
): Promise<Map<string, number[] | null>> {
  const cached = new Map<string, number[] | null>();
  for (const [at, solution] of solutions.entries()) {
    if (at % 1000 === 0) await checkpoint(job);
    cached.set(keyOf(solution), null);
  }
  try {
    for await (const [{ key, scores }] of readResults<{ scores: unknown }>(path)) {
      if (cached.has(key) && Array.isArray(scores) && scores.every(Number.isFinite)) cached.set(key, scores);
    }
  } catch {
    // A cache that cannot be read is an empty one.
  }
  return cached;
}
