import { basename } from "node:path";
import { parseFilter } from "../columns/filter";
import { selectSamples } from "../columns/select";
import { SampleTable } from "../columns/table";
import { type Dataset, openDataset } from "../datasets/open";
import type { Selection } from "../datasets/types";
import { isLogPath } from "../labels/log-file";
import { reportInvalid } from "../query/notices";
import { ownName } from "../support/companions";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { count } from "../support/words";
import type { Input } from "./operation";

/** Applies `where` to each file, and gives the selection by which an operation then reads them. */
export async function selectionOf(
  { files, read, where, labeller }: Input & { where: string; labeller?: string },
  isAboutProblems: boolean,
  job: Job,
): Promise<Selection> {
  const byPath = new Map<string, Selection>();
  for (const file of files) {
    if (isLogPath(file))
      throw new InputError(
        `--where filters the samples of a dataset, and ${file} is a label log. Give its dataset.`,
      );
    const options = { ...read, ...read?.byFile?.[file] };
    const withoutSamples = (error: unknown): Promise<Dataset> =>
      isAboutProblems ? openDataset(file, { ...options, problemsOnly: true }) : Promise.reject(error);
    const table = await SampleTable.open(await openDataset(file, options).catch(withoutSamples), {
      labeller,
    });
    const filter = parseFilter(where, table.catalogue);
    await table.fill(filter.columns, job);
    reportInvalid(table, filter.columns, job);
    const matches = new Uint8Array(table.size);
    const selected = selectSamples(table, filter);
    for (const index of selected) matches[index] = 1;
    const counted = `${selected.length.toLocaleString("en-US")} of ${count(table.size, "sample")}`;
    job.onNotice?.(`The filter keeps ${counted} in ${basename(file)}.`);
    byPath.set(ownName(file), (row, sample) => {
      const [from, to] = table.samplesOf(row);
      return isAboutProblems
        ? matches.subarray(from, to).includes(1)
        : from + sample < to && matches[from + sample] === 1;
    });
  }
  // A file that an option names, such as a trusted set, is not filtered.
  return (row, sample, path) => byPath.get(path)?.(row, sample, path) ?? true;
}
