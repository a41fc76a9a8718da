import { type ParsedSolution, problemOf, solutionOf } from "../../solution/parse";
import { parseSolutions } from "../../solution/several";
import { solutionsOfCells } from "../../solution/cells";
import { leftOutOf } from "../../solution/sheet/left-out";
import { count, excerpt } from "../../support/words";
import { isObject } from "../formats/fields";
import { MAX_ROW_BYTES } from "../limits";
import type { ReadOptions } from "../types";
import type { ByteSource } from "./byte-source";
import { type Container, type RawRecord, recordOf } from "./container";
import { decodeText } from "./decode";

/** A solution file is a dataset with a row for each of its problems. */
export async function documentContainer(
  source: ByteSource,
  isNotebook: boolean,
  options: ReadOptions,
): Promise<Container> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.chunks()) {
    // A notebook's outputs may be much larger than its text.
    if ((size += chunk.length) > MAX_ROW_BYTES * (isNotebook ? 8 : 1))
      throw new Error("it is too large for one solution, and is not JSON or CSV");
    chunks.push(chunk);
  }
  const text = decodeText(Buffer.concat(chunks)).replace(/\r\n?/g, "\n");
  const { records, warnings } = isNotebook
    ? { records: notebookRecords(text, options) }
    : readText(text, options);
  return {
    seekable: false,
    warnings,
    unit: isNotebook ? "cell" : "line",
    async *batches() {
      yield records;
    },
  };
}

function readText(
  text: string,
  { splitBy, problemsOnly }: ReadOptions,
): { records: RawRecord[]; warnings?: string[] } {
  if (!text.trim()) throw new Error(problemsOnly ? "it is empty" : "it holds no steps");
  const solutions = parseSolutions(text, splitBy, problemsOnly);
  if (problemsOnly && solutions.length === 1) return { records: [recordOf({ problem: problemOf(text) }, 1)] };
  if (!problemsOnly && solutions.every(({ steps }) => steps.length === 0))
    throw new Error("it holds no steps");
  let [line, counted] = [1, 0];
  const records = solutions.map((parsed) => {
    const { start } = parsed.problem;
    if (solutions.length > 1)
      [line, counted] = [line + text.slice(counted, start).split("\n").length - 1, start];
    return recordOf(problemsOnly ? { problem: parsed.problem.text } : solutionOf(parsed), line);
  });
  return { records, warnings: problemsOnly ? [] : leftOutWarnings(text, solutions) };
}

function leftOutWarnings(text: string, solutions: ParsedSolution[]): string[] {
  const passages = leftOutOf(text, solutions).filter(({ hasMaths }) => hasMaths);
  if (passages.length === 0) return [];
  const [first] = passages;
  const line = text.slice(0, first.start).split("\n").length;
  return [
    `Not rated: ${count(passages.length, "passage")} outside any solution, starting at line ${line}: ${excerpt(first.text, 60)}`,
  ];
}

function notebookRecords(text: string, { splitBy }: ReadOptions): RawRecord[] {
  const { cells } = JSON.parse(text);
  if (!Array.isArray(cells)) throw new Error("it is not a notebook");
  const texts = cells.map((cell) =>
    isObject(cell) && cell.cell_type === "markdown" ? [cell.source].flat().join("") : "",
  );
  const found = solutionsOfCells(texts, splitBy).flatMap((solutions: ParsedSolution[], cell) =>
    solutions.map((parsed) => recordOf(solutionOf(parsed), cell + 1)),
  );
  if (found.length === 0) throw new Error("none of its Markdown cells holds a solution");
  return found;
}
