import { causeOf } from "../../support/errors";
import { imageUrlOf } from "../formats/image-urls";
import { MAX_ROW_BYTES } from "../limits";
import type { OtherFields } from "../types";

export const TOO_LARGE = `the row is larger than the limit of ${MAX_ROW_BYTES / 2 ** 20} MB`;

/** Opens a string that stands for NaN, Infinity or a whole float such as 1.0 on its way through JSON. */
export const NUMBER_MARK = "\uFFFFnumber ";
const MARKED_NUMBER = new RegExp(`"${NUMBER_MARK}(NaN|-?Infinity|-?\\d+\\.0)"`, "g");

/** One row as it is stored, not yet parsed. */
export interface RawRecord {
  /** JSON text. */
  bytes: Buffer;
  /** Where the bytes start in the file; meaningful only in a seekable container. */
  offset: number;
  /** 1-based. */
  line: number;
  /** Set when the record could not even be cut out. */
  problem?: string;
  /** Set by `parseRecord`, which gives null for NaN and Infinity. */
  hasNonFinite?: boolean;
  /** The keys that stood for `*` on the way to it. */
  keys?: string[];
  /** In a folder, the file that it is from. */
  part?: Part;
}

/** One file of a folder. */
export interface Part extends Pick<Container, "seekable" | "unit" | "sharesLines" | "fields"> {
  path: string;
  /** Its path from the folder. */
  name: string;
  /** Which training or evaluation run it belongs to, where the folder has several. */
  run?: string;
}

/** One file of a dataset, which can be read without the others. */
export interface DatasetFile extends Pick<Part, "path" | "name" | "run"> {
  /** Whatever else, besides the file itself, decides its records. */
  variant?: string;
  batches(): AsyncIterable<RawRecord[]>;
}

/** A file seen as a run of JSON records, whatever it really holds. */
export interface Container {
  /** Whether a record's bytes can be read back from the file at its offset. */
  seekable: boolean;
  /** What a record's `line` counts. */
  unit: "line" | "row" | "cell";
  /** Several records can start on one line, so the line alone does not place them. */
  sharesLines?: boolean;
  /** Reads from the start, each time that it is called. */
  batches(): AsyncIterable<RawRecord[]>;
  /** In a folder: its files, in the order in which `batches` reads them. */
  files?: DatasetFile[];
  /** Set if the file starts as one JSON object, in which the rows may be nested. */
  document?: JsonDocument;
  /** What the file says once, of all its rows. */
  fields?: OtherFields;
  warnings?: string[];
  /** Another file that its rows were completed from. */
  joinedWith?: string;
}

export interface JsonDocument {
  /** The object, or as much of it as its first megabytes hold; undefined if more values follow it. */
  outline(): Promise<Record<string, unknown> | undefined>;
  /** The values at paths such as `results.*.examples`, cut out without holding the rest. */
  valuesAt(paths: string[][]): Container;
}

export function recordOf(value: unknown, line: number): RawRecord {
  const bytes = Buffer.from(JSON.stringify(value));
  return bytes.length > MAX_ROW_BYTES ? brokenRecord(TOO_LARGE, line) : { bytes, offset: 0, line };
}

/** For a row of Parquet or Arrow, which may hold big integers and bytes. */
export function recordOfColumns(row: object, line: number): RawRecord {
  try {
    const bytes = Buffer.from(pythonJson(row));
    return bytes.length > MAX_ROW_BYTES ? brokenRecord(TOO_LARGE, line) : { bytes, offset: 0, line };
  } catch (error) {
    return brokenRecord(causeOf(error), line);
  }
}

/** JSON, with NaN and Infinity spelt as Python spells them. */
export const pythonJson = (value: unknown): string =>
  JSON.stringify(value, toJsonValue).replace(MARKED_NUMBER, "$1");

function toJsonValue(_key: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) return NUMBER_MARK + value;
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (!ArrayBuffer.isView(value)) return value;
  return value instanceof Uint8Array ? (imageUrlOf(value) ?? null) : Array.from(value as Float64Array);
}

export function brokenRecord(problem: string, line: number): RawRecord {
  return { bytes: Buffer.alloc(0), offset: 0, line, problem };
}
