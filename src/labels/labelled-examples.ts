import { stat } from "node:fs/promises";
import { type Dataset, openDataset } from "../datasets/open";
import type { Example, ReadOptions, Row } from "../datasets/types";
import { solutionOf } from "../solution/problem";
import { causeOf, InputError } from "../support/errors";
import { grouped } from "../support/grouped";
import { type Job } from "../support/job";
import { count } from "../support/words";
import { ComparedSamples, pairOfSamples } from "./compared-samples";
import type { ConflictTally } from "./conflicts";
import type { LabelRule } from "./decide";
import { defaultLabeller } from "./labeller";
import { LabelLog, pairKey } from "./log";
import { isLogPath } from "./log-file";
import { exampleEndingAt, rowsOfLog, selectedSteps } from "./logged-examples";
import { currentOpinion, pairTexts } from "./lookup";
import { placeOldLabels } from "./old-labels";
import { type Overlay, withFlag, withLabels, withVerdict } from "./overlay";
import { lastOf, type StepNode } from "./step-tree";

/** Unless `labeller` says otherwise, the labels of whoever runs the command come first, as in the editor. */
export interface LabelledReadOptions extends ReadOptions, LabelRule {
  /** By path, where several files are read and each has its own fields. */
  byFile?: Record<string, ReadOptions>;
  /** Takes note of the conflicts in the rows that are read. */
  conflicts?: ConflictTally;
}

/**
 * The rows of a dataset or solution file with the labels that count, and a pair for each side-by-side verdict; or,
 * given a log, what it holds.
 */
export async function* labelledExamples(
  path: string,
  options: LabelledReadOptions,
  job: Job,
): AsyncIterable<Row> {
  await stat(path).catch((error) =>
    Promise.reject(new InputError(`Cannot read ${path}: ${causeOf(error)}.`)),
  );
  const log = await LabelLog.open(path);
  if (log.damagedLines > 0)
    job.onNotice?.(`${count(log.damagedLines, "damaged line")} of ${log.path} could not be read.`);
  const { personOnly, conflicts } = options;
  const labeller = log.isEmpty ? undefined : options.labeller?.trim() || (await defaultLabeller());
  if (conflicts) conflicts.labeller ??= labeller;
  const overlay: Overlay = {
    labeller,
    personOnly,
    onConflict: (conflict) => conflicts?.add(log.path, conflict),
  };
  if (isLogPath(path)) {
    for await (const row of rowsOfLog(log, job))
      yield "error" in row ? row : { row: row.row, example: withLabels(row.example, log, overlay) };
    return;
  }

  const selections = await selectedSteps(log, path);
  // A selection can be labelled in any text file.
  const dataset = await openFor(path, options).catch((error) => {
    if (selections.length === 0 || !(error instanceof InputError)) throw error;
  });
  // Rows that a filter hides count here too: their labels are not outdated.
  const reached: Reached = new Set();
  let rows = 0;
  for await (const entry of dataset ? rowsOfDataset(dataset, log, overlay, reached, job) : []) {
    rows = entry.row + 1;
    // The rest of a file in which parts were selected need not be a solution.
    if ("example" in entry || !dataset!.isDocument || selections.length === 0) yield entry;
  }
  for (const end of lastOf(selections.filter((node) => !reached.has(node)))) {
    const example = exampleEndingAt(end)!;
    reach(example, log, reached);
    if (!options.only) yield { row: rows++, example: withLabels(example, log, overlay) };
  }
  tellOfOutdated(log, reached, job);
}

/** The steps, and the keys of the pairs, that the file has. */
type Reached = Set<StepNode | string>;

function reach(example: Example, log: LabelLog, reached: Reached): void {
  for (const { steps } of example.attempts)
    for (const node of log.steps.pathOf(solutionOf(example, steps))) reached.add(node);
  if (example.kind === "preference" && log.preferences.size > 0)
    reached.add(pairKey(example, pairTexts(example)));
}

function openFor(path: string, { conflicts, byFile, ...options }: LabelledReadOptions): Promise<Dataset> {
  return openDataset(path, { ...options, ...byFile?.[path] });
}

async function* rowsOfDataset(
  dataset: Dataset,
  log: LabelLog,
  overlay: Overlay,
  reached: Reached,
  job: Job,
): AsyncIterable<Row> {
  await placeOldLabels(log, () => dataset.allRows(job), dataset.isDocument && dataset.path, job);
  const reread = grouped(log.reread(), ({ row }) => row);
  const compared = new ComparedSamples(log);
  let asLabelled = 0;

  for await (const entry of dataset.allRows(job)) {
    if ("error" in entry) {
      yield entry;
      continue;
    }
    const { row, example } = entry;
    reach(example, log, reached);
    const selected = (dataset.narrow(entry) as typeof entry | undefined)?.example;
    if (selected) yield { row, example: withLabels(selected, log, overlay) };
    for (const { key, sides, isSelected } of compared.completedBy(example, selected?.attempts ?? [])) {
      reached.add(key);
      if (!isSelected) continue;
      const pair = withVerdict(withFlag(pairOfSamples(example, sides), log, overlay), key, 1, log, overlay);
      if (pair.preferenceOrigin) yield { row, example: pair };
    }
    const nodes = (reread.get(row) ?? [])
      .map(({ node }) => node)
      .filter((node) => !reached.has(node) && currentOpinion(node));
    if (selected) asLabelled += nodes.length;
    for (const old of lastOf(nodes).map((end) => exampleEndingAt(end)!)) {
      const { id, goldAnswer, domain, subset, images } = example;
      reach(old, log, reached);
      if (selected)
        yield { row, example: { ...withLabels(old, log, overlay), id, goldAnswer, domain, subset, images } };
    }
  }

  if (asLabelled > 0)
    job.onNotice?.(
      `${count(asLabelled, "label dates", "labels date")} from when Misstep cut their rows into other steps. Those rows are also given as they were labelled.`,
    );
}

function tellOfOutdated(log: LabelLog, reached: Reached, job: Job): void {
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
  // Whatever keeps a file from opening is told when it is read.
  const dataset = isLogPath(path) ? undefined : await openFor(path, options).catch(() => undefined);
  return (await dataset?.countRows(job)) ?? 0;
}
