import { basename } from "node:path";
import { causeOf, InputError } from "../support/errors";
import { isBatchOutput, withRequests } from "./containers/batch-requests";
import {
  brokenRecord,
  type Container,
  type DatasetFile,
  type Part,
  type RawRecord,
} from "./containers/container";
import { isFilteredSample, isMetricsSummary, withFiltersJoined } from "./containers/lm-eval";
import { nestedContainer } from "./containers/nested";
import { openContainer } from "./containers/open";
import { sampleRows } from "./containers/sample";
import { isSimpleEvals, SIMPLE_EVALS_ROWS, simpleEvalsContainer } from "./containers/simple-evals";
import { asTraces, isSpanLog } from "./containers/traces";
import { collectionsIn, findRows } from "./evidence/find-rows";
import { oneLine } from "./file-names";
import { nearestOf } from "./missing-keys";
import { asOneRun, isMessageLog } from "./runs/message-log";
import type { ReadOptions } from "./types";

/** A file, or a folder's files from one writer, as one run of rows. */
export interface Series {
  container: Container;
  /** Opens any one of its files in the same way. */
  open(path: string): Promise<Container>;
  isDocument: boolean;
  /** Each file is one solution or one trajectory. */
  isOneRow: boolean;
  rowsKey?: string;
  /** The first rows that parse. */
  sample: unknown[];
  firstError?: string;
  /** What the first rows are, or are nested in. */
  holder: unknown;
}

export type File = Omit<DatasetFile, "batches">;

/** Finds where the rows are in the first file that opens, and takes them from there in all. */
export async function openSeries(files: File[], options: ReadOptions, isFolder: boolean): Promise<Series> {
  const { path, stored } = await firstThatOpens(files, options);
  const isDocument = stored.kind === "document";
  const outline = await stored.document?.outline();
  const storedSample = outline ? { values: [outline] } : await sampleRows(stored);
  const [holder] = storedSample.values;
  if (isMetricsSummary(holder) && !options.rowsKey)
    throw new InputError(`${basename(path)} holds an evaluation's metrics and settings, and no samples.`);
  const isLog = isMessageLog(storedSample.values);
  // In a workbook, the rows key names a sheet.
  const isNestable = !isDocument && stored.kind !== "zip";
  const areSpans = !options.rowsKey && isSpanLog(storedSample.values);
  const rowsKey =
    isNestable && !isLog && !areSpans ? (options.rowsKey ?? findRows(holder, options)) : undefined;

  async function takeRows(container: Container, path: string): Promise<Container> {
    if (rowsKey === SIMPLE_EVALS_ROWS && container.document && isSimpleEvals(holder))
      return simpleEvalsContainer(container);
    if (areSpans) return asTraces(container);
    if (isLog) return asOneRun(container);
    if (isFilteredSample(holder) && !rowsKey) return withFiltersJoined(container);
    if (rowsKey) return nestedContainer(container, rowsKey);
    return isBatchOutput(holder)
      ? withRequests(container, path, (await sampleRows(container)).values, options)
      : container;
  }
  const first = await takeRows(stored, path);
  const open = async (other: string): Promise<Container> =>
    other === path ? first : takeRows(await openContainer(other, options), other);
  const container = isFolder
    ? {
        ...concatenated(files, ({ path }) => open(path)),
        warnings: first.warnings,
        joinedWith: first.joinedWith,
      }
    : first;
  const { values: sample, firstError } =
    container === stored && !outline ? storedSample : await sampleRows(container);
  if (sample.length === 0 && options.rowsKey && isNestable && holder) {
    const nearest = nearestOf(options.rowsKey, collectionsIn(holder));
    throw new InputError(`${path} has no rows under "${options.rowsKey}" (--rows-key). ${nearest}`.trim());
  }
  const isOneRow = isDocument || isLog || Boolean(outline && !rowsKey && !/\.(?:jsonl|ndjson)\b/i.test(path));
  return { container, open, isDocument, isOneRow, rowsKey, sample, firstError, holder };
}

async function firstThatOpens(
  files: File[],
  options: ReadOptions,
): Promise<{ path: string; stored: Awaited<ReturnType<typeof openContainer>> }> {
  let failure;
  for (const [at, { path }] of files.entries()) {
    try {
      const stored = await openContainer(path, options);
      // A run's first file may be empty.
      if (at === files.length - 1 || stored.document || (await sampleRows(stored, 1)).values.length > 0)
        return { path, stored };
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

/** Files one after another, each opened when its turn comes. One that cannot be read costs only its own rows. */
export function concatenated(files: File[], open: (file: File) => Promise<Container>): Container {
  async function* batchesOf(file: File): AsyncIterable<RawRecord[]> {
    let part: Part = { ...file, seekable: false, unit: "line" };
    let line = 0;
    try {
      const container = await open(file);
      const { seekable, unit, sharesLines, fields } = container;
      part = { ...file, seekable, unit, sharesLines, fields };
      for await (const batch of container.batches()) {
        for (const record of batch) [record.part, line] = [part, record.line];
        yield batch;
      }
    } catch (error) {
      const cause = causeOf(error)
        .replace(`Cannot read ${file.path}: `, "")
        .replace(file.path, oneLine(basename(file.path)));
      yield [{ ...brokenRecord(cause, line + 1), part }];
    }
  }
  return {
    seekable: false,
    unit: "line",
    files: files.map((file) => ({ ...file, batches: () => batchesOf(file) })),
    async *batches() {
      for (const file of files) yield* batchesOf(file);
    },
  };
}
