import { SampleTable } from "../columns/table";
import type { ColumnInfo } from "../columns/types";
import { checkEnding } from "../datasets/export/table-file";
import { openDataset } from "../datasets/open";
import { type QueryLine, runQuery } from "../query/query";
import { showSample } from "../query/show-sample";
import { usefulColumns } from "../query/useful-columns";
import { InputError } from "../support/errors";
import { guardOutput } from "../support/write-guard";
import { LABEL_RULE } from "./label-rule";
import { operation, type Run } from "./operation";
import { names, text, toggle, wholeNumber } from "./option";

const ALONE = ["select", "groupBy", "orderBy", "limit", "out"];

export const query = operation({
  command: "query",
  about: "filter, sort, group and export samples by any column; with no flags, list the columns",
  files: { "<path>": "a file or a folder, or - for standard input" },
  options: {
    select: names("a,b", "the columns to print or write; with --group-by, those to summarise"),
    groupBy: names("a,b", "give a line for each group, with means and 95% intervals"),
    orderBy: names("a,b", 'sort by these; "-reward" or "reward desc" puts the largest first'),
    limit: wholeNumber(0, "at most this many samples or groups"),
    out: text(
      "file",
      "write .jsonl, .json or .parquet: the source's matching rows, or with --select a flat table",
    ),
    show: text("row[.sample]", "print one sample in full, counting from 1", { conflicts: ALONE }),
    columns: toggle("list the columns", { conflicts: [...ALONE, "show"] }),
    labeller: LABEL_RULE.labeller,
  },
  filtersItself: true,
  async run(
    { files: [file], read, show, columns, labeller, ...request },
    { job, onLine, isForPeople }: Run<never, QueryLine>,
  ) {
    const { where, select, groupBy } = request;
    if (request.out) checkEnding(request.out);
    const out = request.out ? await guardOutput({ path: request.out, inputs: [file] }) : undefined;
    const table = await SampleTable.open(await openDataset(file, read), { labeller });
    if (show !== undefined) {
      const [, row, sample = 1] = /^#?([1-9]\d*)(?:\.([1-9]\d*))?$/.exec(show) ?? [];
      if (!row)
        throw new InputError(
          `--show cannot be "${show}". Give a row, as in 4, or a row and a sample, as in 4.2.`,
        );
      return { shown: await showSample(table, Number(row) - 1, Number(sample) - 1, job) };
    }
    if (columns || (isForPeople && where === undefined && ALONE.every((name) => !(name in request)))) {
      table.dataset.announce(job);
      return {
        columns: table.catalogue.all.map(({ name, type, source, about }): Partial<ColumnInfo> => ({
          name,
          type,
          source,
          about,
        })),
      };
    }
    // A table of nothing but row numbers would tell a reader nothing.
    const chosen = select ?? (isForPeople && !out ? await usefulColumns(table, request) : undefined);
    const limit = request.limit ?? (isForPeople && !out ? (groupBy ? 100 : 20) : undefined);
    return {
      summary: await runQuery(
        table,
        { ...request, select: chosen, limit, out },
        (line) => onLine?.(line),
        job,
      ),
    };
  },
});
