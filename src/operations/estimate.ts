import { SampleTable } from "../columns/table";
import { openDataset } from "../datasets/open";
import { estimateColumn } from "../estimate/estimate";
import { defaultLabeller } from "../labels/labeller";
import { failuresOf } from "../query/notices";
import { LABEL_RULE } from "./label-rule";
import { operation } from "./operation";
import { names, required, text } from "./option";

export const estimate = operation({
  command: "estimate",
  about: "correct a judge's rate with true labels on a random sample, and give its 95% interval",
  files: { "<path>": "a file or a folder" },
  options: {
    column: required(
      text(
        "column",
        'what the judge or model says: a column such as ask.NAME, or a condition such as "score < 0.5"',
      ),
    ),
    truth: text("column", "the true value, which is null except on a random sample", {
      usually: "the answers given with Verify in the editor",
    }),
    groupBy: names("a,b", "give an estimate for each group, from that group's labels"),
    labeller: LABEL_RULE.labeller,
  },
  filtersItself: true,
  async run({ files: [file], read, ...request }, { job }) {
    const labeller = request.labeller ?? (await defaultLabeller());
    const table = await SampleTable.open(await openDataset(file, read), { labeller });
    table.dataset.announce(job);
    return { lines: await estimateColumn(table, { ...request, labeller }, job), failures: failuresOf(table) };
  },
});
