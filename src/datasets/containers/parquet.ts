import { stat } from "node:fs/promises";
import {
  asyncBufferFromFile,
  parquetMetadataAsync,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import { assembleNested } from "hyparquet/src/assemble.js";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { openToRead } from "../../support/disk";
import { causeOf } from "../../support/errors";
import { brokenRecord, type Container, NUMBER_MARK, type RawRecord, recordOfColumns } from "./container";
import { ColumnReader, type ReadBytes } from "./parquet-column";

const BATCH_ROWS = 200;

/** One page of each column is in memory at a time. Damage costs the rest of its row group, and no more. */
export async function parquetContainer(path: string, head?: Buffer): Promise<Container> {
  // A run has hundreds of small files, in which a read for each page would cost more than decoding it.
  const whole = head?.length === (await stat(path)).size ? new Uint8Array(head) : undefined;
  const { groups, schema } = await readFooter(path, whole).catch((error) => {
    throw new Error(`the Parquet data is cut off or damaged (${causeOf(error)})`);
  });

  async function* batches(): AsyncIterable<RawRecord[]> {
    const file = whole ? undefined : await openToRead(path);
    const read: ReadBytes = async (bytes, at) =>
      file ? file.read(bytes, 0, bytes.length, at) : bytes.set(whole!.subarray(at, at + bytes.length));
    let line = 0;
    try {
      for (const group of groups) {
        const end = line + Number(group.num_rows);
        try {
          for await (const rows of rowsOf(read, group, schema))
            yield rows.map((row) => recordOfColumns(row, ++line));
        } catch (error) {
          const [first, last] = [line + 1, end].map((row) => row.toLocaleString("en-US"));
          const problem = `the Parquet data of rows ${first} to ${last} is damaged (${causeOf(error)})`;
          while (line < end)
            yield Array.from({ length: Math.min(BATCH_ROWS, end - line) }, () =>
              brokenRecord(problem, ++line),
            );
        }
      }
    } finally {
      await file?.close();
    }
  }
  return { seekable: false, unit: "row", batches };
}

async function readFooter(
  path: string,
  whole?: Uint8Array<ArrayBuffer>,
): Promise<{ groups: RowGroup[]; schema: SchemaTree }> {
  const file = whole?.buffer ?? (await asyncBufferFromFile(path));
  const metadata = await parquetMetadataAsync(file);
  const groups = metadata.row_groups;
  const rows = groups.reduce((sum, { num_rows }) => sum + Math.abs(Number(num_rows)), 0);
  const isInside = ({ meta_data: chunk }: RowGroup["columns"][number]): boolean =>
    chunk !== undefined && chunk.total_compressed_size <= file.byteLength;
  if (rows !== Number(metadata.num_rows) || !groups.every(({ columns }) => columns.every(isInside)))
    throw new Error("its footer contradicts itself");
  return { groups, schema: parquetSchema(metadata) };
}

/** So that a column of floats is still one when its rows are written out again. */
const asFloat = (value: unknown): unknown =>
  Number.isSafeInteger(value) ? `${NUMBER_MARK}${value}.0` : value;

async function* rowsOf(read: ReadBytes, group: RowGroup, schema: SchemaTree): AsyncIterable<object[]> {
  const readers = group.columns.map(({ meta_data }) => new ColumnReader(read, meta_data!, schema));
  for (let left = Number(group.num_rows); left > 0;) {
    let count = Math.min(left, BATCH_ROWS);
    for (const reader of readers) count = Math.min(count, await reader.fill());
    const columns = new Map(readers.map((reader) => [reader.path, reader.take(count)]));
    for (const field of schema.children)
      if (field.children.length > 0) assembleNested(columns, field, DEFAULT_PARSERS);
    const named = schema.children.map(({ element: { name, type } }) => {
      const values = columns.get(name)!;
      return [name, type === "DOUBLE" || type === "FLOAT" ? values.map(asFloat) : values] as const;
    });
    yield Array.from({ length: count }, (_, row) =>
      Object.fromEntries(named.map(([name, values]) => [name, values[row]])),
    );
    left -= count;
  }
}
