import { writeTable } from "../../datasets/export/table-file";
import { type Job, pacer } from "../../support/job";
import type { Listed } from "../listed";

export function writeRows(path: string, rows: Listed<object>, job: Job): Promise<void> {
  const pace = pacer(job);
  return writeTable(path, {}, async (write) => {
    let done = 0;
    for (const row of rows) {
      await pace();
      await write(row as Record<string, unknown>);
      job.onProgress?.({ message: "Writing rows", done: ++done, total: rows.length });
    }
  });
}
