import { extname } from "node:path";
import type { Columns } from "../datasets/export/exporter";
import { writeTable } from "../datasets/export/table-file";
import { InputError } from "../support/errors";
import { noteOwnOutput } from "../support/own-outputs";
import type { WritablePath } from "../support/writable-path";
import { parseExactly } from "./exact-json";
import { SchemaFinder, typed, withJsonAsText } from "./schema";

/** Gives each row to `take`, as an object or as its JSON text. For Parquet it is called twice, first for the types. */
export type RowSource = (take: (row: object | string) => unknown) => Promise<void>;

/** Writes rows of any shape to a file of the kind that its ending names, and gives their number. */
export async function writeRows(path: WritablePath, source: RowSource): Promise<number> {
  const valueOf = (row: object | string): unknown => (typeof row === "string" ? parseExactly(row) : row);
  let columns: Columns | undefined;
  if (extname(path).toLowerCase() === ".parquet") {
    const finder = new SchemaFinder();
    await source((row) => finder.add(valueOf(row)));
    columns = finder.columns;
    if (!columns)
      throw new InputError(
        `${path} was not written: Parquet needs at least one row, and rows that are objects.`,
      );
  }
  let rows = 0;
  await writeTable(path, withJsonAsText(columns ?? {}) as Columns, (write) =>
    source((row) => {
      rows++;
      return write((columns ? typed(valueOf(row), columns) : row) as Record<string, unknown>);
    }),
  );
  await noteOwnOutput(path);
  return rows;
}
