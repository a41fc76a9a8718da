import { CheckThreads } from "../checks/check-threads";
import type { DatasetFile, RawRecord } from "../datasets/containers/container";
import type { Dataset } from "../datasets/open";
import { Sample } from "../samples/sample";
import { causeOf } from "../support/errors";
import { type Job, pacer } from "../support/job";
import { type LabelSource, LazyContext } from "./row-context";
import type { SampleColumn, Value } from "./types";

/** Enough that the check threads always have a sample waiting. */
const CHECKED_TOGETHER = 48;

interface ReadRow {
  row: number;
  record: RawRecord;
  samples: Sample[];
  error?: string;
}

function readRow(dataset: Dataset, record: RawRecord, row: number): ReadRow {
  const entry = dataset.toRow(record, row);
  if ("error" in entry) return { row, record, samples: [], error: entry.error };
  return { row, record, samples: Sample.allOf(entry.example, row) };
}

/** For each sample of a row, its value in each column. A row that cannot be read takes the place of one. */
function valuesIn(
  { row, record, samples, error }: ReadRow,
  columns: SampleColumn[],
  labels?: LabelSource,
): Value[][] {
  if (samples.length === 0) {
    const known: Record<string, Value> = {
      row,
      sample: 0,
      unreadable: true,
      read_error: error ?? null,
    };
    return [columns.map(({ name }) => (Object.hasOwn(known, name) ? known[name] : null))];
  }
  const context = new LazyContext(samples, record, labels);
  return samples.map((sample) => {
    try {
      return columns.map((column) => column.of(sample, context));
    } catch (cause) {
      throw new Error(`Misstep failed on row ${row + 1} (${causeOf(cause)}). Please report this.`, { cause });
    }
  });
}

export function rowValues(
  dataset: Dataset,
  record: RawRecord,
  row: number,
  columns: SampleColumn[],
  labels?: LabelSource,
): Value[][] {
  return valuesIn(readRow(dataset, record, row), columns, labels);
}

export interface Pass {
  columns: SampleColumn[];
  labels?: LabelSource;
  /** Rows for which this is false are not even parsed. */
  wants?(row: number): boolean;
  /** Called at the start of each file. It may say that the first `rows` need no reading, and that there are no more. */
  atFile?(file: number, row: number): { rows: number; isWhole: boolean } | undefined;
  /** How many rows each file had, if that is known. Any that it has gained since are passed over. */
  sizes?: (number | undefined)[];
  /** It stops before this row. */
  rows?: number;
  /** Called in the file's order, with the values of each of the row's samples. */
  take(row: number, values: Value[][]): unknown;
}

/** Reads the file once, and derives only what the columns ask for. */
export async function runPass(
  dataset: Dataset,
  { columns, labels, wants, atFile, sizes, rows, take }: Pass,
  job: Job,
): Promise<void> {
  const threads = columns.some(({ needsChecks }) => needsChecks) ? new CheckThreads() : undefined;
  const total = rows ?? null;
  const pace = pacer(job);
  let waiting: ReadRow[] = [];
  let [row, samples] = [0, 0];

  async function takeChecked(): Promise<void> {
    const all = waiting.flatMap((each) => each.samples).filter(({ solution }) => !solution.run);
    for (let from = 0; from < all.length; from += CHECKED_TOGETHER) {
      const some = all.slice(from, from + CHECKED_TOGETHER);
      await Promise.all(some.map(async (sample) => sample.useChecks(await threads!.check(sample.solution))));
      await pace();
    }
    for (const each of waiting) await take(each.row, valuesIn(each, columns, labels));
    [waiting, samples] = [[], 0];
  }

  async function readFile(file: DatasetFile, from: number, end: number): Promise<void> {
    for await (const batch of file.batches()) {
      for (const record of batch) {
        if (row === end) return;
        if (row < from || wants?.(row) === false) {
          row++;
          continue;
        }
        const read = readRow(dataset, record, row++);
        if (threads) waiting.push(read);
        const pause = threads
          ? (samples += read.samples.length) >= CHECKED_TOGETHER && takeChecked()
          : (take(read.row, valuesIn(read, columns, labels)) ?? pace());
        // Most rows wait for nothing, and an await for each would cost as much as a short row does.
        if (pause instanceof Promise) await pause;
      }
      job.onProgress?.({ message: "Reading samples", done: row, total });
      await pace();
    }
  }

  try {
    for (const [at, file] of dataset.files.entries()) {
      if (row >= (rows ?? Infinity)) break;
      const known = atFile?.(at, row);
      if (known?.isWhole) row += known.rows;
      else
        await readFile(
          file,
          row + (known?.rows ?? 0),
          Math.min(rows ?? Infinity, sizes ? row + (sizes[at] ?? 0) : Infinity),
        );
      await (waiting.length > 0 ? takeChecked() : pace());
    }
  } finally {
    await threads?.close();
  }
}
