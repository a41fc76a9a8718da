import { openDataset } from "../../../src/datasets/open";
import { jsonl, scratchFile } from "./files";

export async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Each row's example, or its error as a string. */
export async function readRows(path: string, options = {}): Promise<any[]> {
  const rows = await collect((await openDataset(path, options)).rows({}));
  return rows.map((row) => ("error" in row ? row.error : row.example));
}

export const readValues = (values: unknown[], options = {}) =>
  readRows(scratchFile("rows.jsonl", jsonl(values)), options);
