import { isUtf8 } from "node:buffer";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import { MAX_ROW_BYTES } from "../limits";
import { RowError } from "../row-error";
import type { ByteSource } from "./byte-source";
import { brokenRecord, type Container, type RawRecord, recordOf } from "./container";
import { decodeText } from "./decode";
import { decimalMarkOf, plainNumber } from "./numbers";
import { ALWAYS_TEXT, cellValue, headerIndex } from "./table";

const DELIMITERS = [",", ";", "\t", "|"];
/** Latin-1 keeps every byte, so each cell can be decoded on its own. */
const LENIENT: Options = {
  encoding: "latin1",
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  record_delimiter: ["\r\n", "\n", "\r"],
};

interface Dialect {
  delimiter: string;
  headerAt: number;
  /** The decimal mark that the first rows' numbers show, if they show one. */
  decimalMark?: string;
}

export function csvContainer(source: ByteSource): Container {
  const dialect = sniff(source.head);
  return { seekable: false, unit: "line", batches: () => read(source, dialect) };
}

/** The delimiter is the one that gives a header with the most rows of its width below it. */
function sniff(head: Buffer): Dialect {
  const declared = /^"?sep=(.)/.exec(head.toString("latin1", 0, 8))?.[1];
  const guesses = (declared ? [declared] : DELIMITERS).map((delimiter) => {
    const rows: string[][] = parseAll(head, { ...LENIENT, delimiter, to: 30, skip_records_with_error: true });
    const headerAt = headerIndex(rows.map((row) => row.map(nameOf)));
    const fit = headerAt < 0 ? 0 : rows.filter((row) => row.length === rows[headerAt].length).length;
    return { delimiter, headerAt: Math.max(0, headerAt), fit };
  });
  const { delimiter, headerAt } = guesses.reduce((best, guess) => (guess.fit > best.fit ? guess : best));
  if (delimiter === ",") return { delimiter, headerAt };
  const rows: string[][] = parseAll(head, { ...LENIENT, delimiter, to: 500, skip_records_with_error: true });
  return { delimiter, headerAt, decimalMark: decimalMarkOf(rows.flat()) };
}

function nameOf(cell: string): string {
  const bytes = Buffer.from(cell, "latin1");
  return (isUtf8(bytes) ? bytes.toString() : cell).trim();
}

async function* read(source: ByteSource, dialect: Dialect): AsyncIterable<RawRecord[]> {
  const { delimiter, headerAt } = dialect;
  let batch: RawRecord[] = [];
  let header: string[] | undefined;
  let line = 1;
  let seen = 0;
  const onRecord = (cells: string[]): null => {
    if (seen++ === headerAt) header = cells.map(nameOf);
    else if (header && cells.some((cell) => cell.trim())) batch.push(toRecord(header, cells, line, dialect));
    line += cells.join("").split("\n").length;
    return null;
  };
  const parser = parse({ ...LENIENT, delimiter, max_record_size: MAX_ROW_BYTES, on_record: onRecord });
  parser.on("error", () => undefined).resume();
  const settle = (send: (done: (error?: Error | null) => void) => void): Promise<Error | null | undefined> =>
    new Promise(send);
  let failure;
  for await (const chunk of source.chunks()) {
    if ((failure = await settle((done) => parser.write(chunk, done)))) break;
    yield batch;
    batch = [];
  }
  failure ??= await settle((done) => parser.end(done));
  if (failure) batch.push(brokenRecord(describe(failure), line));
  yield batch;
}

function describe(failure: Error): string {
  const isUnclosed = failure instanceof CsvError && failure.code === "CSV_QUOTE_NOT_CLOSED";
  return `not valid CSV: ${isUnclosed ? "a quote is never closed, so the file may be cut off" : failure.message}`;
}

function toRecord(header: string[], cells: string[], line: number, dialect: Dialect): RawRecord {
  if (cells.slice(header.length).some((cell) => cell.trim())) {
    return brokenRecord(`${cells.length} cells under ${header.length} column names`, line);
  }
  try {
    const entries = header.map((name, at) => {
      const text = decodeText(Buffer.from(cells[at] ?? "", "latin1")).replace(/\r\n?/g, "\n");
      if (text === "" || /^id$/i.test(name)) return [name, text || null];
      const others = ALWAYS_TEXT.test(name) ? cells.toSpliced(at, 1) : undefined;
      return [name, cellValue(name, plainNumber(text, name, dialect, others))];
    });
    return recordOf(Object.fromEntries(entries), line);
  } catch (error) {
    if (error instanceof RowError || error instanceof RangeError) return brokenRecord(error.message, line);
    throw error;
  }
}
