import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { causeOf, InputError } from "../../support/errors";
import { MAX_ROW_BYTES } from "../limits";
import { brokenRecord, type Container, type RawRecord } from "./container";
import { TOO_LARGE } from "./record-buffer";

const BATCH_ROWS = 500;

/** Parquet is compressed by row group, so one group is in memory at a time. */
export async function parquetContainer(path: string): Promise<Container> {
  const damaged = (error: unknown): string => `the Parquet data is cut off or damaged (${causeOf(error)})`;
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file).catch((error) => {
    throw new InputError(`Cannot read ${path}: ${damaged(error)}.`);
  });

  async function* batches(): AsyncIterable<RawRecord[]> {
    let rowEnd = 0;
    for (const group of metadata.row_groups) {
      const rowStart = rowEnd;
      rowEnd += Number(group.num_rows);
      let rows: object[];
      try {
        rows = await parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd });
      } catch (error) {
        return yield [brokenRecord(damaged(error), rowStart + 1)];
      }
      for (let from = 0; from < rows.length; from += BATCH_ROWS) {
        yield rows.slice(from, from + BATCH_ROWS).map((row, at) => toRecord(row, rowStart + from + at + 1));
      }
    }
  }
  return { seekable: false, unit: "row", batches };
}

function toRecord(row: object, line: number): RawRecord {
  const bytes = Buffer.from(JSON.stringify(row, toJsonValue));
  return bytes.length > MAX_ROW_BYTES ? brokenRecord(TOO_LARGE, line) : { bytes, offset: 0, line };
}

function toJsonValue(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return value instanceof Uint8Array ? null : value;
}
