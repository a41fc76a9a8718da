import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { exportExamples } from "../datasets/export/export";
import { attemptOfSteps } from "../datasets/formats/attempts";
import { openDataset } from "../datasets/open";
import { type RunLine, runOverRows } from "../datasets/run";
import type { Example, ReadOptions, Row } from "../datasets/types";
import { imagePlaceOf } from "../judge/subjects";
import { LabelLog, type StepChange } from "../labels/log";
import { isLogPath, logPathOf } from "../labels/log-file";
import { placeOf } from "../labels/lookup";
import type { LanguageModel } from "../models/types";
import { solutionOf } from "../solution/problem";
import { companionPath } from "../support/companions";
import { InputError, Refusal } from "../support/errors";
import type { Job } from "../support/job";
import { guardOutput } from "../support/write-guard";
import { withDefaults } from "./generate";
import { DEFAULT_ROLLOUTS, rollOut } from "./rollout";
import type { RolloutLabels, RolloutOptions, RolloutSummary } from "./types";

interface RolloutRecord extends Pick<Example, "id" | "problem" | "conversation" | "domain" | "images"> {
  gold: string;
  generator: string;
  first_error: number | null;
  /** `score` is DreamPRM's name for the number of successes. */
  steps: {
    text: string;
    label: StepChange["label"];
    score: number | null;
    times: number | null;
    accuracy: number | null;
  }[];
}

type RolloutResult = RolloutRecord | { id: Example["id"]; skipped: string };
export type RolloutLine = RunLine<RolloutResult>;

export interface RolloutRunOptions extends RolloutOptions {
  /** Beside the file unless said; null stores nothing but the labels. */
  out?: string | null;
  /** For rows that give none, such as a solution file. */
  goldAnswer?: string;
  /** A label log in place of the file's own. */
  labels?: string;
  /** Also writes the tried prefixes there, as DreamPRM's training rows. */
  dreamprm?: string;
  read?: ReadOptions;
  imageRoot?: string;
  onLine?(line: RolloutLine): void;
}

/** Labels the steps of every solution by rollouts. The labels go to the label log as a model's. */
export async function rolloutDataset(
  path: string,
  generator: LanguageModel,
  options: RolloutRunOptions,
  job: Job,
): Promise<RolloutSummary> {
  const {
    out = companionPath(path, "rollouts"),
    rollouts = DEFAULT_ROLLOUTS,
    binarySearch = false,
    dreamprm,
  } = options;
  const dataset = await openDataset(path, options.read);
  if (options.labels && !isLogPath(options.labels))
    throw new InputError(`The name of a label log must end in .labels.jsonl, unlike ${options.labels}.`);
  await guardOutput({ path: logPathOf(options.labels ?? path), kind: "labels" });
  if (options.labels) await mkdir(dirname(options.labels), { recursive: true });
  const log = await LabelLog.open(options.labels ?? path);
  const imagePlace = imagePlaceOf(path, options.imageRoot);
  const model = generator.info.name;
  const labeller = `rollouts of ${model}`;

  async function work(example: Example, _row: number, attempt: number): Promise<RolloutResult> {
    const { id, problem, conversation, goldAnswer = options.goldAnswer, domain, images } = example;
    const { steps } = example.attempts[attempt];
    if (example.run)
      throw new Refusal("An agent's run cannot be completed without its tools, which Misstep never runs.");
    if (!goldAnswer || steps.length === 0)
      return { id, skipped: goldAnswer ? "it has no steps" : "it has no gold answer" };
    const labels = await rollOut(generator, { ...example, imagePlace, goldAnswer, steps }, options, {
      ...job,
      onProgress: undefined,
    });
    const rated = steps.map((text, step) => ({ text, ...ratingOf(labels, step) }));
    return {
      id,
      problem,
      conversation,
      domain,
      images,
      gold: goldAnswer,
      generator: model,
      first_error: labels.firstError,
      steps: rated,
    };
  }

  /** Also for a result that is taken over, since the log may have gone, or be another one. */
  async function onResult(
    result: RolloutResult,
    example: Example,
    row: number,
    attempt: number,
  ): Promise<void> {
    if ("skipped" in result) return;
    const solution = solutionOf(example, example.attempts[attempt].steps);
    const nodes = log.steps.pathOf(solution);
    const changes = result.steps.flatMap(({ label, accuracy, times }, step): StepChange[] => {
      const change = { step, label, probability: accuracy ?? undefined, rollouts: times ?? undefined, model };
      const logged = nodes[step]?.opinions.find(
        (each) => each.labeller === labeller && each.origin === "model",
      );
      const isLogged =
        logged?.label === label &&
        logged.probability === change.probability &&
        logged.rollouts === change.rollouts;
      return label === null || isLogged ? [] : [change];
    });
    if (changes.length > 0)
      await log.labelSteps(solution, changes, { labeller, origin: "model" }, placeOf(example, row, attempt));
  }

  const identity = JSON.stringify([
    generator.info.revision,
    withDefaults(options),
    rollouts,
    binarySearch,
    null,
    options.goldAnswer,
  ]);
  const summary: RolloutSummary = {
    out,
    labels: log.path,
    rows: 0,
    skipped: 0,
    undecided: 0,
    failed: 0,
    labelledSteps: 0,
  };
  async function* labelledRows(): AsyncIterable<Row> {
    for await (const line of runOverRows(
      {
        dataset,
        out: out ?? undefined,
        kind: "rollouts",
        identity,
        activity: "Rolling out",
        perAttempt: true,
        work,
        onResult,
      },
      job,
    )) {
      options.onLine?.(line);
      summary.rows++;
      if ("error" in line) summary.failed++;
      else if ("skipped" in line) summary.skipped++;
      else {
        summary.undecided += Number(line.first_error === null);
        summary.labelledSteps += line.steps.filter(({ label }) => label !== null).length;
        yield { row: line.row, example: exampleOf(line) };
      }
    }
    if (summary.skipped > 0 && summary.skipped === summary.rows) {
      throw new InputError(
        `No row of ${path} has a gold answer to grade against. Name its field with --answer-key, or give it with --answer.`,
      );
    }
  }
  if (dreamprm) await exportExamples(labelledRows, { to: "dreamprm", out: dreamprm, inputs: [path] }, {});
  else await finished(Readable.from(labelledRows()).resume());
  return summary;
}

/** A step is good if any completion after it succeeds. Bisection also vouches for the untried steps before the first error. */
function ratingOf(
  { steps, firstError }: RolloutLabels,
  step: number,
): Omit<RolloutRecord["steps"][number], "text"> {
  const tally = steps[step];
  const untried = firstError === -1 || step < (firstError ?? 0) ? 1 : null;
  const label = firstError === null ? null : tally ? (tally.successes > 0 ? 1 : -1) : untried;
  return {
    label,
    score: tally?.successes ?? null,
    times: tally?.times ?? null,
    accuracy: tally && tally.successes / tally.times,
  };
}

function exampleOf({ steps, gold, id, problem, conversation, domain, images }: RolloutRecord): Example {
  const softLabels = steps.map(({ label, accuracy }) => (label === null ? null : accuracy));
  const attempt = {
    ...attemptOfSteps(steps.map(({ text }) => text)),
    softLabels,
    rollouts: steps.map(({ times }) => times),
  };
  return {
    kind: "solution",
    id,
    problem,
    conversation,
    domain,
    images,
    goldAnswer: gold,
    attempts: [attempt],
  };
}
