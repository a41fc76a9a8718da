import { appendFileSync, writeFileSync } from "node:fs";
import type { Solution } from "../../../src/solution/types";
import { processBench } from "../models/solutions";

/** The dev quarter of ProcessBench over and over, each row with a problem of its own. */
export function* endlessRows(): Generator<Solution> {
  const solutions = processBench();
  for (let row = 0; ; row++) {
    const { problem, steps } = solutions[row % solutions.length];
    yield {
      problem: `[${row.toString(26).replace(/\d/g, (digit) => "qrstuvwxyz"[Number(digit)])}] ${problem}`,
      steps,
    };
  }
}

const labelledRow = (solution: Solution, row: number): object => ({
  id: row,
  ...solution,
  label: row % 2 ? -1 : 0,
});

/** Writes lines until the file has `bytes`, and gives their number. */
export function writeLargeFile(path: string, bytes: number, rowOf = labelledRow): number {
  writeFileSync(path, "");
  let [rows, written, text] = [0, 0, ""];
  for (const solution of endlessRows()) {
    text += `${JSON.stringify(rowOf(solution, rows++))}\n`;
    if (text.length < 1e6) continue;
    appendFileSync(path, text);
    if ((written += Buffer.byteLength(text)) >= bytes) break;
    text = "";
  }
  return rows;
}
