import { stat } from "node:fs/promises";
import { extname } from "node:path";
import { writeAtomically } from "../../support/atomic-file";
import { appendFile, writeFile } from "../../support/disk";
import { InputError } from "../../support/errors";
import type { WritablePath } from "../../support/writable-path";
import { openContainer } from "../containers/open";
import { parseRecord } from "../containers/parse-record";
import type { Columns, Sink } from "./exporter";

const TOGETHER_MS = 2000;

export function checkEnding(path: string): void {
  const ending = extname(path).toLowerCase();
  if ([".csv", ".tsv", ".gz", ".zst", ".xlsx", ".arrow"].includes(ending)) {
    throw new InputError(
      `Misstep does not write ${ending} files. End the name with .jsonl, .json or .parquet.`,
    );
  }
}

/** Lets `fill` write rows to a file of the kind that its ending names. The file appears whole or not at all. */
export function writeTable<T>(
  path: WritablePath,
  columns: Columns,
  fill: (write: Sink["write"]) => Promise<T>,
): Promise<T> {
  const ending = extname(path).toLowerCase();
  return writeAtomically(path, async (temporary) => {
    const sink =
      ending === ".parquet"
        ? (await import("./parquet-sink")).parquetSink(temporary, columns)
        : await jsonSink(temporary, ending === ".json");
    const result = await fill(sink.write);
    await sink.finish();
    return result;
  });
}

/** Knows an export of which the cache has no note, as one from another machine: one moment, and these columns. */
export async function wereWrittenTogether(paths: string[], columns: Columns): Promise<boolean> {
  try {
    const times = await Promise.all(paths.map(async (path) => (await stat(path)).mtimeMs));
    const keys = await Promise.all(paths.map(firstKeys));
    const hasColumns = keys.every((own) => own.join() === Object.keys(columns).join());
    return hasColumns && Math.max(...times) - Math.min(...times) < TOGETHER_MS;
  } catch {
    return false;
  }
}

async function firstKeys(path: string): Promise<string[]> {
  for await (const [record] of (await openContainer(path, {})).batches())
    if (record) return Object.keys(parseRecord(record) as object);
  return [];
}

async function jsonSink(path: WritablePath, isArray: boolean): Promise<Sink> {
  await writeFile(path, "");
  let unwritten = isArray ? "[" : "";
  let rows = 0;
  return {
    async write(row) {
      const json = typeof row === "string" ? row : JSON.stringify(row);
      unwritten += isArray ? `${rows++ > 0 ? "," : ""}\n${json}` : `${json}\n`;
      if (unwritten.length < 2 ** 19) return;
      await appendFile(path, unwritten);
      unwritten = "";
    },
    finish: () => appendFile(path, unwritten + (isArray ? "\n]\n" : ""), { flush: true }),
  };
}
