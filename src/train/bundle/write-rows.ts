import { writeTable } from "../../datasets/export/table-file";
import { type Job, pacer } from "../../support/job";
import type { WritablePath } from "../../support/writable-path";
import type { Listed } from "../listed";

export function writeRows<Row extends object>(
  path: WritablePath,
  rows: Listed<Row>,
  job: Job,
  prepare = async (row: Row): Promise<object> => row,
): Promise<void> {
  const pace = pacer(job);
  return writeTable(path, {}, async (write) => {
    let done = 0;
    for (const row of rows) {
      await pace();
      await write((await prepare(row)) as Record<string, unknown>);
      job.onProgress?.({ message: "Writing rows", done: ++done, total: rows.length });
    }
  });
}
