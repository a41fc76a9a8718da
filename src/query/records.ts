import { runPass } from "../columns/pass";
import type { SampleTable } from "../columns/table";
import type { SampleColumn, Value } from "../columns/types";
import type { RawRecord } from "../datasets/containers/container";
import { type Job, pacer } from "../support/job";

/** Takes things in any order, each with its turn, and hands them on in turn. In the file's order it holds none. */
function inTurn<T>(take: (item: T) => unknown): (turn: number, item: T) => Promise<void> {
  const early = new Map<number, T>();
  let next = 0;
  return async (turn, item) => {
    early.set(turn, item);
    for (; early.has(next); early.delete(next++)) await take(early.get(next)!);
  };
}

/** Whole texts are read from the file as they are needed. Fill the other columns first. */
export async function eachRecord(
  table: SampleTable,
  samples: Uint32Array,
  names: string[],
  take: (values: Value[]) => unknown,
  job: Job,
): Promise<void> {
  const held = names.map((name) => table.values(name));
  const missing = names.filter((_, at) => !held[at].isComplete);
  const places = names.map((name) => missing.indexOf(name));
  const valuesOf = (index: number, read: Value[] = []): Value[] =>
    held.map((values, at) => (places[at] < 0 ? values.get(index) : read[places[at]]));
  if (missing.length === 0) {
    const pace = pacer(job);
    for (const index of samples) {
      const pause = take(valuesOf(index)) ?? pace();
      if (pause) await pause;
    }
    return;
  }
  const turns = new Int32Array(table.size).fill(-1);
  samples.forEach((index, turn) => (turns[index] = turn));
  const { wants, rows } = rowsOf(table, samples);
  const give = inTurn(take);
  const columns = missing.map((name) => table.catalogue.get(name) as SampleColumn);
  async function takeRow(row: number, read: Value[][]): Promise<void> {
    const [from, to] = table.samplesOf(row);
    for (let index = from; index < to; index++)
      if (turns[index] >= 0) await give(turns[index], valuesOf(index, read[index - from]));
  }
  const ranges = table.fileRanges;
  // A file that holds none of the samples is not opened.
  const atFile = (file: number): { rows: number; isWhole: boolean } | undefined => {
    const { rows = 0, first = 0, end = 0 } = ranges[file] ?? {};
    return turns.subarray(first, end).some((turn) => turn >= 0) ? undefined : { rows, isWhole: true };
  };
  const sizes = ranges.map((range) => range?.rows);
  await runPass(table.dataset, { columns, wants, atFile, sizes, rows, take: takeRow }, job);
}

/** The rows that hold these samples, in the order of each one's first, with the places of its samples among them. */
export async function eachSourceRow(
  table: SampleTable,
  samples: Uint32Array,
  take: (found: { record: RawRecord; row: number; kept: number[] }) => unknown,
  job: Job,
): Promise<void> {
  const isKept = new Uint8Array(table.size);
  for (const index of samples) isKept[index] = 1;
  const { turns, rows } = rowsOf(table, samples);
  const give = inTurn(take);
  const pace = pacer(job);
  let row = 0;
  for await (const batch of table.dataset.container.batches()) {
    for (const record of batch) {
      if (turns[row] >= 0) {
        const places = isKept.subarray(...table.samplesOf(row));
        await give(turns[row], { record, row, kept: [...places.keys()].filter((place) => places[place]) });
      }
      if (++row >= rows) return;
    }
    job.onProgress?.({ message: "Writing rows", done: row, total: rows });
    await pace();
  }
}

function rowsOf(
  table: SampleTable,
  samples: Uint32Array,
): { turns: Int32Array; rows: number; wants(row: number): boolean } {
  const values = table.values("row");
  const rows = samples.reduce((most, index) => Math.max(most, (values.get(index) as number) + 1), 0);
  const turns = new Int32Array(rows).fill(-1);
  let next = 0;
  for (const index of samples)
    if (turns[values.get(index) as number] < 0) turns[values.get(index) as number] = next++;
  return { turns, rows, wants: (row) => turns[row] >= 0 };
}
