import { openDataset } from "../datasets/open";
import { saveReading } from "../datasets/save-reading";
import { withSavedReading } from "../datasets/saved-reading";
import type { Example } from "../datasets/types";
import { operation } from "./operation";
import { toggle } from "./option";

const ROWS_TRIED = 200;

export const inspect = operation({
  command: "inspect",
  about: "show how a file or folder is read: its fields, what is left unread, and the first row",
  files: { "<path>": "a file or a folder" },
  options: {
    save: toggle("keep the reading flags in NAME.fields.json, for every later command and the editor"),
  },
  async run({ files: [file], read = {}, save }, { job }) {
    const dataset = await openDataset(file, read);
    const savedIn = save
      ? await saveReading(file, (await withSavedReading(file, read)).options)
      : dataset.reading.savedIn;
    let first: { row: number; example: Example } | undefined;
    const errors: string[] = [];
    for await (const row of dataset.rows({ signal: job.signal })) {
      if ("error" in row) errors.push(row.error);
      else first ??= row;
      if (row.row + 1 >= ROWS_TRIED) break;
    }
    const rows = await dataset.countRows(job);
    return {
      path: dataset.path,
      rows,
      tried: Math.min(rows, ROWS_TRIED),
      errors,
      first,
      reading: { ...dataset.reading, savedIn },
    };
  },
});
