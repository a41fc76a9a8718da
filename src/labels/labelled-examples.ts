import { stat } from "node:fs/promises";
import { attemptOfSteps, attemptOfText } from "../datasets/formats/attempts";
import { openDataset } from "../datasets/open";
import type { Example, ReadOptions, Row } from "../datasets/types";
import { extractAnswer } from "../solution/answer";
import { causeOf, InputError } from "../support/errors";
import { checkpoint, type Job } from "../support/job";
import { count } from "../support/words";
import { LabelLog } from "./log";
import { isLogPath } from "./log-file";
import { currentOpinion } from "./lookup";
import { type OverlayOptions, withLabels } from "./overlay";
import { lineageOf, type StepNode } from "./step-tree";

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
  const reached = new Set<StepNode>();

  for await (const row of dataset?.rows(job) ?? rowsOfLog(log, job)) {
    if ("error" in row) yield row;
    else {
      const { problem, attempts } = row.example;
      for (const { steps } of attempts)
        for (const node of log.steps.pathOf({ problem, steps })) reached.add(node);
      yield { row: row.row, example: withLabels(row.example, log, options) };
    }
  }
  const outdated = [...log.steps.nodes.values()].filter(
    (node) => !reached.has(node) && currentOpinion(node),
  ).length;
  if (dataset && outdated > 0) {
    job.onNotice?.(
      `Left out ${count(outdated, "label")} on text that is no longer in the file. Give ${log.path} itself to use all.`,
    );
  }
}

/** One row for each longest labelled run of steps, and for each pair. */
async function* rowsOfLog(log: LabelLog, job: Job): AsyncIterable<Row> {
  const labelled = [...log.steps.nodes.values()].filter((node) => currentOpinion(node));
  const continued = new Set<StepNode>();
  for (const node of labelled) {
    for (let above = node.parent; above && !continued.has(above); above = above.parent) continued.add(above);
  }
  let row = 0;
  for (const node of labelled.filter((each) => !continued.has(each))) {
    if (row % 500 === 0) await checkpoint(job);
    const [problem, ...steps] = lineageOf(node).map(({ text }) => text);
    if (problem === undefined)
      yield { row: row++, error: "a label's earlier steps are missing from the log" };
    else {
      const attempt = { ...attemptOfSteps(steps as string[]), isPartial: !extractAnswer(node.text!) };
      yield { row: row++, example: { kind: "solution", id: null, problem, attempts: [attempt] } };
    }
  }
  for (const [{ problem, responses }] of log.preferences.values()) {
    const example: Example = {
      kind: "preference",
      id: null,
      problem,
      attempts: responses.map((text) => attemptOfText(text, {})),
    };
    yield { row: row++, example };
  }
}
