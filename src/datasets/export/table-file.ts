import { appendFile, writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { writeAtomically } from "../../support/atomic-file";
import { InputError } from "../../support/errors";
import type { Columns, Sink } from "./exporter";

/** Lets `fill` write rows to a file of the kind that its ending names. The file appears whole or not at all. */
export function writeTable<T>(
  path: string,
  columns: Columns,
  fill: (write: Sink["write"]) => Promise<T>,
): Promise<T> {
  const ending = extname(path).toLowerCase();
  if ([".csv", ".tsv", ".gz", ".xlsx"].includes(ending)) {
    throw new InputError(
      `Misstep does not write ${ending} files. End the name with .jsonl, .json or .parquet.`,
    );
  }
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

async function jsonSink(path: string, isArray: boolean): Promise<Sink> {
  await writeFile(path, "");
  let unwritten = isArray ? "[" : "";
  let rows = 0;
  return {
    async write(row) {
      unwritten += isArray ? `${rows++ > 0 ? "," : ""}\n${JSON.stringify(row)}` : `${JSON.stringify(row)}\n`;
      if (unwritten.length < 2 ** 19) return;
      await appendFile(path, unwritten);
      unwritten = "";
    },
    finish: () => appendFile(path, unwritten + (isArray ? "\n]\n" : ""), { flush: true }),
  };
}
