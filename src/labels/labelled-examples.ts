import { stat } from "node:fs/promises";
import { attemptOfSteps, attemptOfText } from "../datasets/formats/attempts";
import { openDataset } from "../datasets/open";
import type { Example, ReadOptions, Row } from "../datasets/types";
import { extractAnswer } from "../solution/answer";
import { problemOf, solutionOf } from "../solution/problem";
import { causeOf, InputError } from "../support/errors";
import { grouped } from "../support/grouped";
import { checkpoint, type Job } from "../support/job";
import { count } from "../support/words";
import { ComparedSamples } from "./compared-samples";
import { LabelLog, pairKey } from "./log";
import { isLogPath } from "./log-file";
import { currentOpinion, pairTexts } from "./lookup";
import { placeOldLabels } from "./old-labels";
import { type OverlayOptions, withLabels } from "./overlay";
import { lastOf, lineageOf, type StepNode } from "./step-tree";

export interface LabelledReadOptions extends ReadOptions, OverlayOptions {
  /** By path, where several files are read and each has its own fields. */
  byFile?: Record<string, ReadOptions>;
}

/** The rows of a dataset or solution file with its logs' labels laid over them; or, given a log, what it holds. */
export async function* labelledExamples(
  path: string,
  options: LabelledReadOptions,
  job: Job,
): AsyncIterable<Row> {
  const dataset = isLogPath(path)
    ? undefined
    : await openDataset(path, { ...options, ...options.byFile?.[path] });
  if (!dataset)
    await stat(path).catch((error) =>
      Promise.reject(new InputError(`Cannot read ${path}: ${causeOf(error)}.`)),
    );
  const log = await LabelLog.open(path);
  if (log.damagedLines > 0)
    job.onNotice?.(`${count(log.damagedLines, "damaged line")} of ${log.path} could not be read.`);
  if (!dataset) {
    for await (const row of rowsOfLog(log, job))
      yield "error" in row ? row : { row: row.row, example: withLabels(row.example, log, options) };
    return;
  }
  await placeOldLabels(log, () => dataset.rows(job), dataset.isDocument && path, job);
  const reread = grouped(log.reread(), ({ row }) => row);
  const reached = new Set<StepNode | string>();
  const compared = new ComparedSamples(log);
  let asLabelled = 0;

  function laidOver(example: Example): Example {
    for (const { steps } of example.attempts)
      for (const node of log.steps.pathOf(solutionOf(example, steps))) reached.add(node);
    if (example.kind === "preference" && log.preferences.size > 0)
      reached.add(pairKey(example, pairTexts(example)));
    return withLabels(example, log, options);
  }
  for await (const entry of dataset.rows(job)) {
    yield "error" in entry ? entry : { row: entry.row, example: laidOver(entry.example) };
    if ("error" in entry) continue;
    for (const pair of compared.completedBy(entry.example)) {
      // The steps' labels came with the samples' own rows, and must not count twice.
      const { attempts, ...sided } = laidOver(pair);
      const sides = pair.attempts.map((attempt, at) => ({ ...attempt, side: attempts[at].side }));
      yield { row: entry.row, example: { ...sided, attempts: sides } };
    }
    const nodes = (reread.get(entry.row) ?? [])
      .map(({ node }) => node)
      .filter((node) => !reached.has(node) && currentOpinion(node));
    asLabelled += nodes.length;
    for (const end of lastOf(nodes)) {
      const { id, goldAnswer, domain, subset, images } = entry.example;
      yield {
        row: entry.row,
        example: { ...laidOver(exampleEndingAt(end)!), id, goldAnswer, domain, subset, images },
      };
    }
  }

  if (asLabelled > 0)
    job.onNotice?.(
      `${count(asLabelled, "label dates", "labels date")} from when Misstep cut their rows into other steps. Those rows are also given as they were labelled.`,
    );
  const outdated =
    [...log.steps.nodes.values()].filter((node) => !reached.has(node) && currentOpinion(node)).length +
    [...log.preferences].filter(
      ([key, verdicts]) => !reached.has(key) && verdicts.some(({ verdict }) => verdict),
    ).length;
  if (outdated > 0) {
    job.onNotice?.(
      `Left out ${count(outdated, "label")} on text that is no longer in the file. Give ${log.path} itself to use all.`,
    );
  }
}

/** How many rows `labelledExamples` will go through; 0 where that is not quick to tell. */
export async function countExamples(path: string, options: LabelledReadOptions, job: Job): Promise<number> {
  return isLogPath(path)
    ? 0
    : (await openDataset(path, { ...options, ...options.byFile?.[path] })).countRows(job);
}

/** One row for each longest labelled run of steps, and for each pair. */
async function* rowsOfLog(log: LabelLog, job: Job): AsyncIterable<Row> {
  let row = 0;
  for (const end of lastOf([...log.steps.nodes.values()].filter((node) => currentOpinion(node)))) {
    if (row % 500 === 0) await checkpoint(job);
    const example = exampleEndingAt(end);
    yield example
      ? { row: row++, example }
      : { row: row++, error: "a label's earlier steps are missing from the log" };
  }
  for (const [verdict] of log.preferences.values()) {
    const attempts = verdict.responses.map((text) => attemptOfText(text, {}));
    yield { row: row++, example: { kind: "preference", id: null, ...problemOf(verdict), attempts } };
  }
}

function exampleEndingAt(end: StepNode): Example | undefined {
  const [{ asked }, ...steps] = lineageOf(end);
  const attempt = { ...attemptOfSteps(steps.map(({ text }) => text!)), isPartial: !extractAnswer(end.text!) };
  const results = steps.map(({ result }) => result);
  return (
    asked && {
      kind: "solution",
      id: null,
      ...asked,
      attempts: [attempt],
      ...(results.some(Boolean) && { results }),
    }
  );
}
