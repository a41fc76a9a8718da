import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import { MAX_ROW_BYTES } from "../limits";
import { RowError } from "../row-error";
import type { ByteSource } from "./byte-source";
import { brokenRecord, type Container, type RawRecord, recordOf } from "./container";
import { decodeText } from "./decode";
import { reviveCell } from "./python-literal";

const DELIMITERS = [",", ";", "\t", "|"];
/** Latin-1 keeps every byte, so each cell can be decoded on its own. */
const LENIENT: Options = {
  encoding: "latin1",
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  record_delimiter: ["\r\n", "\n", "\r"],
};
/** "[1, 2]" in such a column is an interval, not a list. */
const ALWAYS_TEXT = /answer|gold|truth|^problem$/i;

export function csvContainer(source: ByteSource): Container {
  const { delimiter, headerAt } = sniff(source.head);
  return { seekable: false, unit: "line", batches: () => read(source, delimiter, headerAt) };
}

/** The delimiter is the one that gives a header with the most rows of its width below it. */
function sniff(head: Buffer): { delimiter: string; headerAt: number } {
  const declared = /^"?sep=(.)/.exec(head.toString("latin1", 0, 8))?.[1];
  const guesses = (declared ? [declared] : DELIMITERS).map((delimiter) => {
    const rows: string[][] = parseAll(head, { ...LENIENT, delimiter, to: 30, skip_records_with_error: true });
    const headerAt = rows.findIndex(isHeader);
    const fit = headerAt < 0 ? 0 : rows.filter((row) => row.length === rows[headerAt].length).length;
    return { delimiter, headerAt: Math.max(0, headerAt), fit };
  });
  return guesses.reduce((best, guess) => (guess.fit > best.fit ? guess : best));
}

/** Two or more short names: a title or `sep=;` above the header has one cell, or punctuation. */
function isHeader(row: string[]): boolean {
  const filled = row.filter((cell) => cell.trim());
  const names = filled.filter((cell) => /^\s*[a-z_][\w .\-[\]()]{0,60}$/i.test(cell));
  return names.length >= 2 && names.length * 2 > filled.length;
}

async function* read(source: ByteSource, delimiter: string, headerAt: number): AsyncIterable<RawRecord[]> {
  let batch: RawRecord[] = [];
  let header: string[] | undefined;
  let line = 1;
  let seen = 0;
  const onRecord = (cells: string[]): null => {
    if (seen++ === headerAt) header = cells.map((name) => Buffer.from(name, "latin1").toString().trim());
    else if (header && cells.some((cell) => cell.trim()))
      batch.push(toRecord(header, cells, line, delimiter));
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

function toRecord(header: string[], cells: string[], line: number, delimiter: string): RawRecord {
  if (cells.slice(header.length).some((cell) => cell.trim())) {
    return brokenRecord(`${cells.length} cells under ${header.length} column names`, line);
  }
  try {
    const entries = header.map((name, at) => {
      const text = decodeText(Buffer.from(cells[at] ?? "", "latin1")).replace(/\r\n?/g, "\n");
      if (text === "" || /^id$/i.test(name)) return [name, text || null];
      const plain = plainNumber(text, name, delimiter);
      return [name, ALWAYS_TEXT.test(name) ? plain : reviveCell(plain)];
    });
    return recordOf(Object.fromEntries(entries), line);
  } catch (error) {
    if (error instanceof RowError || error instanceof RangeError) return brokenRecord(error.message, line);
    throw error;
  }
}

/** Undoes what a spreadsheet does to a number: 4.08E+02, and in a file with semicolons, 1200,5. */
function plainNumber(text: string, name: string, delimiter: string): string {
  if (/^-?\d(?:[.,]\d+)?E[+-]\d\d$/.test(text)) {
    return Number(text.replace(",", ".")).toLocaleString("en-US", {
      useGrouping: false,
      maximumFractionDigits: 20,
    });
  }
  if (delimiter !== ";" || !/^-?\d+,\d+$/.test(text)) return text;
  if (!ALWAYS_TEXT.test(name) || !/^-?[1-9]\d{0,2},\d{3}$/.test(text)) return text.replace(",", ".");
  throw new RowError(
    `"${name}" is ${text}, whose comma may mark decimals or thousands: write it without one`,
  );
}
