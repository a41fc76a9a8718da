import type { LanguageModel } from "../models/types";
import type { Job } from "../support/job";
import { sampleCompletions, type Task } from "./generate";
import { gradeText, statesAnswer } from "./grade";
import type { RolloutLabels, RolloutOptions } from "./types";

type Tally = NonNullable<RolloutLabels["steps"][number]>;

export const DEFAULT_ROLLOUTS = 8;

/** Rates each step by how often the generator reaches the gold answer from there. */
export async function rollOut(
  generator: LanguageModel,
  task: Task & { goldAnswer: string; steps: string[] },
  options: RolloutOptions,
  job: Job,
): Promise<RolloutLabels> {
  const { steps } = task;
  const { rollouts: times = DEFAULT_ROLLOUTS } = options;
  const tallies: RolloutLabels["steps"] = steps.map(() => null);
  const last = steps.length - 1;
  let hasSucceeded = false;

  async function complete(prefix: string[]): Promise<Tally> {
    const completions = await sampleCompletions(
      generator,
      { task, steps: prefix, count: times, options },
      job,
    );
    // The last number of a reply that was cut off is not its answer.
    const whole = completions.filter(({ text, finish }) => finish !== "length" || statesAnswer(text));
    const successes = whole.filter(
      ({ text }) => gradeText([...prefix, text].join("\n\n"), task).correct,
    ).length;
    hasSucceeded ||= successes > 0;
    return { successes, times };
  }
  async function canRecover(step: number): Promise<boolean> {
    tallies[step] ??= await complete(steps.slice(0, step + 1));
    return tallies[step].successes > 0;
  }

  // A finished solution needs no completing: its own answer is the one trial.
  const text = steps.join("\n\n");
  const own = gradeText(text, task);
  if (statesAnswer(text) || own.correct) tallies[last] = { successes: Number(own.correct), times: 1 };

  let firstError = -1;
  if (options.binarySearch) firstError = (await canRecover(last)) ? -1 : await firstFailure(last, canRecover);
  else for (const step of steps.keys()) if (!(await canRecover(step)) && firstError < 0) firstError = step;

  // Failing after a step says nothing about that step if the generator also fails without it.
  const isBeyondGenerator = firstError === 0 && !hasSucceeded && (await complete([])).successes === 0;
  return { steps: tallies, firstError: isBeyondGenerator ? null : firstError };
}

/** Bisects, taking it that what fails once fails from there on. `failing` is known to fail. */
async function firstFailure(failing: number, passes: (step: number) => Promise<boolean>): Promise<number> {
  let passing = -1;
  while (failing - passing > 1) {
    const middle = Math.floor((passing + failing) / 2);
    if (await passes(middle)) passing = middle;
    else failing = middle;
  }
  return failing;
}
