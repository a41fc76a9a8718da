import type { Example, ReadOptions } from "../types";
import { UnknownShapeError } from "../unknown-shape";
import type { Format } from "./format";
import { RowReader } from "./row-reader";

export { fieldsOf } from "./row-reader";

// For a row on its own. In a file, one RowReader weighs the evidence of many rows.

export function detectFormat(value: unknown, options: ReadOptions): Format | undefined {
  try {
    return new RowReader([value], options).usual;
  } catch (error) {
    if (!(error instanceof UnknownShapeError)) throw error;
  }
}

export function readExample(value: unknown, options: ReadOptions): Example {
  return new RowReader([], options).read(value);
}
