import { checkRun } from "../agents/check-run";
import { answersEqual } from "../checks/answers";
import { CheckThreads } from "../checks/check-threads";
import type { Dataset } from "../datasets/open";
import type { Example } from "../datasets/types";
import { solutionOf } from "../solution/problem";
import { messageOf } from "../support/errors";
import type { Job } from "../support/job";
import { NumberIndex } from "../support/number-index";
import { inOrder } from "../support/work-through";
import { withMends } from "../trace/mends";
import { groupKey, sampleOf, trainingStepOf } from "./sample";
import type { Group, Sample } from "./types";

/** Enough that the check threads always have a row waiting. */
const ROWS_AHEAD = 64;

export interface GroupOptions {
  /** Also runs the exact checks, which take most of the time. */
  checks?: boolean;
  /** What makes rows one group; by default their problem and training step. */
  keyOf?(example: Example, row: number): number;
  onRow?(samples: Sample[]): void;
}

/** A dataset's groups, in the order in which they are met. Of a sample only a few numbers are kept. */
export async function readGroups(
  dataset: Dataset,
  { checks, keyOf = groupKey, onRow }: GroupOptions,
  job: Job,
): Promise<{ groups: Group[]; failures: { row: number; error: string }[] }> {
  const total = job.onProgress ? await dataset.countRows(job) : null;
  const threads = checks ? new CheckThreads() : undefined;
  const index = new NumberIndex();
  const groups: Group[] = [];
  const failures: { row: number; error: string }[] = [];

  async function described(example: Example, row: number, attempt: number): Promise<Sample> {
    const { trace, ...sample } = sampleOf(example, row, attempt);
    if (!threads) return sample;
    // A loop's repeats hold no slip that its first turn does not.
    const isRepeat = (step: number): boolean =>
      trace?.loops.some((loop) => !loop.has_counter && step >= loop.repeats_from && step < loop.end) ?? false;
    const steps = example.attempts[attempt].steps.filter((_, step) => !isRepeat(step));
    const solution = solutionOf(example, steps);
    const found = withMends(
      steps,
      solution.run ? checkRun(solution, solution.run) : await threads.check(solution),
    );
    return {
      ...sample,
      isProved: found.some(({ findings }) => findings.some(({ corrected_at }) => corrected_at === null)),
    };
  }
  const rows = inOrder(dataset.rows(job), threads ? ROWS_AHEAD : 1, async (entry) => {
    if ("error" in entry) return entry;
    const { row, example } = entry;
    return Promise.all(example.attempts.map((_, attempt) => described(example, row, attempt))).then(
      (samples) => ({ ...entry, samples }),
      (error) => ({ row, error: messageOf(error) }),
    );
  });
  try {
    for await (const entry of rows) {
      job.onProgress?.({ message: "Reading samples", done: entry.row + 1, total });
      if ("error" in entry) failures.push(entry);
      else {
        const { problem, id, goldAnswer = null } = entry.example;
        const slot = index.add(keyOf(entry.example, entry.row));
        groups[slot] ??= { problem, id, gold: goldAnswer, step: trainingStepOf(entry.example), samples: [] };
        for (const sample of entry.samples) groups[slot].samples.push(sample);
        onRow?.(entry.samples);
      }
    }
  } finally {
    await threads?.close();
  }
  return { groups, failures };
}

/** Samples whose answers are equal, the commonest first. Those without an answer come last. */
export function byAnswer<T extends Pick<Sample, "answer">>(samples: T[]): T[][] {
  const parties: T[][] = [];
  const known = new Map<string | null, T[]>();
  for (const sample of samples) {
    const { answer } = sample;
    const isEqual = ([other]: T[]): boolean =>
      answer !== null && other.answer !== null && answersEqual(other.answer, answer);
    const party = known.get(answer) ?? parties.find(isEqual) ?? parties[parties.push([]) - 1];
    known.set(answer, party);
    party.push(sample);
  }
  return parties.sort(
    (a, b) => Number(a[0].answer === null) - Number(b[0].answer === null) || b.length - a.length,
  );
}

/** Null unless every sample is known to be right or wrong. */
export function rightIn(samples: Sample[]): number | null {
  return samples.some(({ right }) => right === null) ? null : samples.filter(({ right }) => right).length;
}
