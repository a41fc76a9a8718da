import { InputError } from "../support/errors";
import { checkpoint, type Job, pacer } from "../support/job";
import type { Container, RawRecord } from "./containers/container";
import { openContainer } from "./containers/open";
import { parseRecord } from "./containers/parse-record";
import { detectFormat, hasMinusOneLabel, readExample } from "./formats";
import { isObject } from "./formats/fields";
import type { Format } from "./formats/format";
import { RowError } from "./row-error";
import type { ReadOptions, Row } from "./types";

const SAMPLE_ROWS = 200;

/** The rows parse, but are in no shape that Misstep knows: a field mapping is needed. */
export class UnknownShapeError extends InputError {
  override name = "UnknownShapeError";
}

/** A file of rows. It holds nothing in memory and no handle: each pass streams from the start. */
export class Dataset {
  private rowCount?: number;

  constructor(
    readonly path: string,
    readonly container: Container,
    private readonly shape: Format,
    private readonly options: ReadOptions,
    /** A solution file rather than a table of rows. */
    readonly isDocument: boolean,
  ) {}

  get format(): string {
    return this.isDocument ? "Solution" : this.shape.name;
  }

  async *rows(job: Job): AsyncIterable<Row> {
    let row = 0;
    const pace = pacer(job);
    for await (const batch of this.container.batches()) {
      for (const record of batch) {
        await pace();
        yield this.toRow(record, row++);
      }
    }
    this.rowCount = row;
  }

  /** Quick, since nothing is parsed. */
  async countRows(job: Job): Promise<number> {
    if (this.rowCount !== undefined) return this.rowCount;
    let rows = 0;
    for await (const batch of this.container.batches()) {
      rows += batch.length;
      await checkpoint(job);
    }
    return (this.rowCount = rows);
  }

  toRow(record: RawRecord, row: number): Row {
    try {
      return { row, example: readExample(parseRecord(record), this.options, this.shape) };
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      const { unit, sharesLines } = this.container;
      return {
        row,
        error: `${unit} ${record.line}${sharesLines ? `, item ${row + 1}` : ""}: ${error.message}`,
      };
    }
  }
}

export async function openDataset(path: string, options: ReadOptions = {}): Promise<Dataset> {
  const container = await openContainer(path, options);
  const isDocument = container.kind === "document";
  // A solution file has no fields to map.
  if (isDocument) options = { problemsOnly: options.problemsOnly };
  const { values, firstError } = await sampleRows(container);
  if (values.length === 0)
    throw new InputError(firstError ? `Cannot read ${path}: ${firstError}` : `${path} has no rows.`);
  const shape = values.map((value) => detectFormat(value, options)).find(Boolean);
  if (!shape) {
    const filled = Object.entries(values.find(isObject) ?? {}).filter(([, value]) => value !== null);
    if (filled.length === 0)
      throw new InputError(`Cannot read ${path}: ${firstError ?? "its rows are not JSON objects"}`);
    const keys = filled
      .map(([key]) => key)
      .slice(0, 20)
      .join(", ");
    throw new UnknownShapeError(
      `${path} has no problem and solution under the usual keys (it has values under: ${keys}). Name them with --prompt-key and --response-key.`,
    );
  }
  const zeroLabel =
    options.zeroLabel ?? (values.some((value) => hasMinusOneLabel(value, options)) ? "neutral" : undefined);
  return new Dataset(path, container, shape, { ...options, zeroLabel }, isDocument);
}

/** The first rows that parse. */
export async function sampleRows(container: Container): Promise<{ values: unknown[]; firstError?: string }> {
  const values: unknown[] = [];
  let firstError: string | undefined;
  let [seen, bytes] = [0, 0];
  for await (const batch of container.batches()) {
    for (const record of batch) {
      try {
        values.push(parseRecord(record));
      } catch (error) {
        if (!(error instanceof RowError)) throw error;
        firstError ??= `${container.unit} ${record.line}: ${error.message}`;
      }
      bytes += record.bytes.length;
      if (++seen === SAMPLE_ROWS || (bytes > 4e6 && values.length > 0)) return { values, firstError };
    }
  }
  return { values, firstError };
}
