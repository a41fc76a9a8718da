import { parseFilter } from "../columns/filter";
import { presetOf } from "../columns/presets";
import { SampleTable } from "../columns/table";
import { openDataset } from "../datasets/open";
import { changesBetween } from "../groups/changes";
import { describeGroup, GROUP_COLUMNS, groupsBy } from "../groups/problem-groups";
import { reportColumns, runReport } from "../groups/run-report";
import { COUNTED, type ProblemGroup } from "../groups/types";
import { failuresOf, readableSamples, reportInvalid } from "../query/notices";
import { operation, type Run } from "./operation";
import { choice, toggle } from "./option";

export const groups = operation({
  command: "groups",
  about: "show the samples of each problem, how a run went, or what changed between two evaluations",
  files: {
    "<file>": "a file, or a folder of rollouts",
    "[later]": "a second evaluation of the same problems, to see what was fixed and what regressed",
  },
  options: {
    byStep: toggle("report on each training step, in place of each problem"),
    only: choice(COUNTED, "list only the groups that have such a sample, with its rows", {
      conflicts: ["byStep"],
    }),
  },
  async run({ files, read, byStep, only }, { job, onLine, isForPeople }: Run<never, ProblemGroup>) {
    const tables: SampleTable[] = [];
    for (const file of files) {
      tables.push(await SampleTable.open(await openDataset(file, { ...read, ...read?.byFile?.[file] })));
      tables.at(-1)!.dataset.announce(job);
    }
    const [table, later] = tables;
    if (later)
      return { changes: await changesBetween(table, later, job), failures: tables.flatMap(failuresOf) };

    // The report runs the exact checks, which take ten times as long as the rest.
    const hasReport = byStep || (isForPeople && !only);
    const filter = only && parseFilter(presetOf(only).where, table.catalogue);
    const listed = byStep ? [] : ["group_key", ...GROUP_COLUMNS, ...(filter ? filter.columns : [])];
    await table.fill([...listed, ...(hasReport ? reportColumns(table) : [])], job);
    reportInvalid(table, ["reward"], job);
    const all = readableSamples(table);
    const matches = filter && filter.over(table);
    const [rows, places] = [table.values("row"), table.values("sample")];
    for (const samples of byStep ? [] : groupsBy(table, all, "group_key")) {
      const found =
        matches &&
        Array.from(samples.filter(matches), (index) => ({
          row: rows.get(index) as number,
          attempt: places.get(index) as number,
        }));
      if (found?.length !== 0) await onLine?.({ ...describeGroup(table, samples), found });
    }
    return { run: hasReport ? runReport(table, all) : undefined, failures: failuresOf(table) };
  },
});
