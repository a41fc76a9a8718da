import { readFile } from "node:fs/promises";
import { extractAnswer } from "../answers";
import { attemptOfSteps, attemptOfText } from "../datasets/formats/attempts";
import type { Example, Row } from "../datasets/types";
import { normalText, problemOf } from "../solution/problem";
import { checkpoint, type Job } from "../support/job";
import type { LabelLog } from "./log";
import { currentOpinion } from "./lookup";
import { SELECTION_PLACE } from "./places";
import { lastOf, lineageOf, type StepNode } from "./step-tree";

// Examples that are made from the text in a log, where no row of a file has that text.

/** One row for each longest labelled run of steps, and for each pair. */
export async function* rowsOfLog(log: LabelLog, job: Job): AsyncIterable<Row> {
  let row = 0;
  for (const end of lastOf([...log.steps.nodes.values()].filter((node) => currentOpinion(node)))) {
    if (row % 500 === 0) await checkpoint(job);
    const example = exampleEndingAt(end);
    yield example
      ? { row: row++, example }
      : { row: row++, error: "a label's earlier steps are missing from the log" };
  }
  for (const opinions of log.preferences.values()) {
    const verdict = opinions.find(({ verdict }) => verdict);
    if (!verdict) continue;
    const attempts = verdict.responses.map((text) => attemptOfText(text, {}));
    yield { row: row++, example: { kind: "preference", id: null, ...problemOf(verdict), attempts } };
  }
}

export function exampleEndingAt(end: StepNode): Example | undefined {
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

/** The steps that were labelled in a rated selection of the file, and whose text is still in it. */
export async function selectedSteps(log: LabelLog, path: string): Promise<StepNode[]> {
  const nodes = log.steps
    .places()
    .flatMap((place) => (place.startsWith(SELECTION_PLACE) ? log.steps.labelledAt(place) : []))
    .filter((node) => currentOpinion(node));
  if (nodes.length === 0) return [];
  const text = normalText(await readFile(path, "utf8").catch(() => ""));
  // A notebook holds its text as JSON, and a cell's lines apart.
  const letters = (words: string): string => words.replace(/\\[nrt]|[^\p{L}\p{N}]/gu, "");
  const [haystack, plain] = /\.ipynb$/i.test(path)
    ? [letters(text), (step: string) => letters(JSON.stringify(step))]
    : [text, normalText];
  return nodes.filter((node) =>
    lineageOf(node)
      .slice(1)
      .every((step) => step.text !== undefined && haystack.includes(plain(step.text))),
  );
}
