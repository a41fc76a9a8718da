import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { endlessRows } from "./large-file";

/** The rows of a large file, spread over a folder's files. Gives their number. */
export function writeLargeFolder(folder: string, bytes: number, files: number): number {
  mkdirSync(folder);
  const solutions = endlessRows();
  let rows = 0;
  for (let file = 0; file < files; file++) {
    const lines: string[] = [];
    for (let size = 0; size < bytes / files; rows++) {
      lines.push(`${JSON.stringify({ id: rows, ...solutions.next().value, label: rows % 2 ? -1 : 0 })}\n`);
      size += Buffer.byteLength(lines.at(-1)!);
    }
    writeFileSync(join(folder, `${file}.jsonl`), lines.join(""));
  }
  return rows;
}
