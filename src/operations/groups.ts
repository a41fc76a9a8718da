import { Auditor, runsOf } from "../audit/audit";
import { compareRuns } from "../audit/compare";
import { followTables, openTables, unfinished } from "../audit/follow";
import type { Audit, EvaluationComparison } from "../audit/types";
import { parseFilter } from "../columns/filter";
import { presetOf } from "../columns/presets";
import { reportRepeatedSteps } from "../columns/run-notices";
import type { SampleTable } from "../columns/table";
import { describeGroup, GROUP_COLUMNS, groupsBy } from "../groups/problem-groups";
import { stepColumns, stepLines } from "../groups/run-report";
import { type Counted, COUNTED, type ProblemGroup, type RunPoint } from "../groups/types";
import { readableSamples, reportInvalid } from "../query/notices";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { operation, type Run } from "./operation";
import { choice, toggle } from "./option";

export interface GroupsResult {
  audit?: Audit;
  steps?: RunPoint[];
  total?: RunPoint;
  comparison?: EvaluationComparison;
  failures: Audit["failures"];
}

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
    follow: toggle("go on to report each training step as it is written", { conflicts: ["only"] }),
  },
  async run(
    { files, read, where, byStep, only, follow },
    run: Run<GroupsResult, ProblemGroup>,
  ): Promise<GroupsResult> {
    const { job, onLine, isForPeople } = run;
    const auditor = new Auditor({ where, isFollowed: follow });
    async function reportOn(tables: SampleTable[], job: Job): Promise<GroupsResult> {
      if (isForPeople) {
        const audit = await auditor.audit(tables, job);
        return { audit, failures: audit.failures };
      }
      const [table] = tables;
      await table.fill(stepColumns(table), job);
      reportInvalid(table, ["reward"], job);
      const samples = readableSamples(table);
      reportRepeatedSteps(table, samples, job);
      // The editor saves one line for the whole too.
      const total = onLine ? undefined : stepLines(table, samples, [])[0];
      return { steps: stepLines(table, samples), total, ...unfinished(tables, follow) };
    }
    if (follow) {
      if (files.length > 1 || where !== undefined)
        throw new InputError("--follow takes one path, and no --where.");
      let isFirst = true;
      for await (const tables of followTables(files, read, job)) {
        run.update(await reportOn(tables, isFirst ? job : { signal: job.signal }));
        isFirst = false;
      }
      return { failures: [] };
    }

    const tables = await openTables(files, read, job);
    const [table, later] = tables;
    if (later) return { comparison: await compare(tables, where, job), ...unfinished(tables) };
    if (byStep) return reportOn(tables, job);
    if (isForPeople && !only) {
      const result = await reportOn(tables, job);
      // A run has too many groups to list. Its summary links to those that matter.
      if (result.audit!.runs.every(({ trainingSteps }) => trainingSteps < 2))
        await listGroups(table, undefined, onLine, job);
      return result;
    }
    await listGroups(table, only, onLine, job);
    return unfinished(tables);
  },
});

async function compare(
  tables: SampleTable[],
  where: string | undefined,
  job: Job,
): Promise<EvaluationComparison> {
  for (const table of tables) await table.fill(["run", "train_step"], job);
  const runs = runsOf(tables, where);
  const [first, second] = tables.map(({ dataset }) => dataset.path);
  if (runs.length > 2)
    throw new InputError(
      `${first} and ${second} hold ${runs.length} runs: ${runs.map(({ name }) => name).join(", ")}. Name one file or folder for each side.`,
    );
  const comparison = runs.length === 2 && (await compareRuns(runs[0], runs[1], job));
  if (comparison) return comparison;
  throw new InputError(
    `${first} and ${second} share no problem that both can grade. Each needs the problems' text, and gold answers or verdicts: see how they are read with "misstep inspect".`,
  );
}

async function listGroups(
  table: SampleTable,
  only: Counted | undefined,
  onLine: Run<never, ProblemGroup>["onLine"],
  job: Job,
): Promise<void> {
  const filter = only && parseFilter(presetOf(only).where, table.catalogue);
  const blames = /^wrong-(?:advantaged|outranks)|penalised/.test(only ?? "") ? ["responsible_term"] : [];
  await table.fill(["group_key", ...GROUP_COLUMNS, ...(filter?.columns ?? []), ...blames], job);
  reportInvalid(table, ["reward"], job);
  const matches = filter?.over(table);
  const [rows, places, terms] = ["row", "sample", ...blames].map((name) => table.values(name));
  for (const samples of groupsBy(table, readableSamples(table), "group_key")) {
    const found =
      matches &&
      Array.from(samples.filter(matches), (index) => ({
        row: rows.get(index) as number,
        attempt: places.get(index) as number,
        term: terms?.get(index) as string | null | undefined,
      }));
    if (found?.length !== 0) await onLine?.({ ...describeGroup(table, samples), found });
  }
}
