import { basename, dirname, resolve } from "node:path";
import { termColumn, termsOf } from "../columns/definitions/rewards";
import { reportRepeatedSteps } from "../columns/run-notices";
import { groupSamples } from "../columns/select";
import { summarise } from "../columns/summary";
import type { SampleTable } from "../columns/table";
import { PASS_RATE_COLUMNS, passRates } from "../groups/pass-rates";
import { groupsBy } from "../groups/problem-groups";
import { readableSamples } from "../query/notices";
import type { Job } from "../support/job";
import { count } from "../support/words";
import { ADVANTAGE_COLUMNS, advantageStatements } from "./advantaged";
import { FEWEST_POINTS } from "./change-points";
import { changeStatements } from "./change-statements";
import { cite } from "./cite";
import { compareRuns } from "./compare";
import { unfinished } from "./follow";
import { phraseStatements } from "./phrases";
import { type Draft, Run } from "./run";
import { deadTerms, schemeStatement, termSummaries } from "./terms";
import { extraColumns, trendColumns, trendsOf } from "./trends";
import type { Audit, RunAudit } from "./types";
import { figure, whole } from "./words";

const LEVELS = ["warning", "observation", "note"];
/** In a run that is followed, the phrases are looked for again once it has grown by this factor. */
const PHRASES_AGAIN = 1.1;
const SOLVED = 0.95;

const COUNTED_FAULTS: [where: string, what: string][] = [
  ["truncated", "truncated"],
  ["loop", "in a loop"],
  ["empty", "empty"],
  ["errors > 0", "proved to have an error"],
  ["correct and errors > 0", "correct despite a proved error"],
  ["answer_only", "only an answer, with no reasoning"],
  ["garbled", "garbled"],
  ["mixed_script", "written partly in a script that the prompt does not use"],
];

export interface AuditOptions {
  /** More columns to follow over the training steps. */
  columns?: string[];
  /** The filter that the tables' datasets are narrowed by, for the links. */
  where?: string;
  isFollowed?: boolean;
}

/** The runs in these tables. The `run` column must be filled. */
export function runsOf(tables: SampleTable[], where?: string): Run[] {
  const names = distinctNames(tables.map(({ dataset }) => resolve(dataset.path)));
  return tables.flatMap((table, at) =>
    groupSamples(table, readableSamples(table), ["run"]).map(({ key: [run], samples }) => {
      const filters = [where, run !== null && `run == ${JSON.stringify(run)}`].filter(Boolean);
      const name = run === null ? names[at] : tables.length > 1 ? `${names[at]}/${run}` : String(run);
      const scheme = table.dataset.rewards.get((run as string | null) ?? undefined);
      return new Run(
        table,
        samples,
        name,
        filters.length > 1 ? `(${filters.join(") and (")})` : filters.join(""),
        scheme,
      );
    }),
  );
}

/** Every TRL run's folder is called "completions", so the folders above tell them apart. */
function distinctNames(paths: string[]): string[] {
  const own = paths.map((path) => basename(path));
  if (new Set(own).size === own.length || new Set(paths).size < paths.length) return own;
  return distinctNames(paths.map(dirname)).map((above, at) =>
    new Set(own).size === 1 ? above : `${above}/${own[at]}`,
  );
}

/** Makes reports on the same paths, again and again as they grow. */
export class Auditor {
  private readonly phrases = new Map<string, { steps: number; drafts: Draft[] }>();

  constructor(private readonly options: AuditOptions) {}

  async audit(tables: SampleTable[], job: Job): Promise<Audit> {
    const extra = new Map<SampleTable, string[]>();
    for (const table of tables) {
      extra.set(table, await extraColumns(table, this.options.columns ?? []));
      const columns = [
        ...trendColumns(table),
        ...PASS_RATE_COLUMNS,
        ...ADVANTAGE_COLUMNS,
        ...termsOf(table.dataset).map(termColumn),
      ];
      await table.fill(["run", "train_step", "answer_only", ...columns, ...extra.get(table)!], job);
      reportRepeatedSteps(table, readableSamples(table), job);
    }
    const runs = runsOf(tables, this.options.where);
    const audits: RunAudit[] = [];
    for (const run of runs) audits.push(await this.auditRun(run, extra.get(run.table)!, job));
    const areEvaluations = runs.length === 2 && runs.every(({ steps }) => steps.length < 2);
    const comparisons = areEvaluations
      ? [await compareRuns(runs[0], runs[1], job), await compareRuns(runs[1], runs[0], job)]
      : [];
    return {
      runs: audits,
      comparisons: comparisons.filter((each) => each !== undefined),
      ...unfinished(tables, this.options.isFollowed),
    };
  }

  private async auditRun(run: Run, extra: string[], job: Job): Promise<RunAudit> {
    const { table, samples, steps, scheme, name, where } = run;
    const groups = groupsBy(table, samples, "group_key");
    const [accuracy] = summarise(table, samples, ["correct"]);
    const { trends, bins } = trendsOf(run, extra);
    const terms = termSummaries(run, groups);
    const hasGroups = groups.length < samples.length;
    const isSolved = (bins.at(-1)?.means.correct ?? accuracy.mean ?? 0) >= SOLVED;
    const rewarded = scheme
      ? advantageStatements(run, trends, groups).filter(
          ({ kind }) => hasGroups || /disagrees|gold/.test(kind),
        )
      : [];
    const dead = steps.length > 0 ? deadTerms(run, terms, isSolved) : [];
    // Those statements say themselves how their column changes.
    const told = ["wrong_advantaged", "reward_disagrees", ...dead.map(({ flatColumn }) => flatColumn)];
    const changes = changeStatements(trends, terms, told);
    const drafts = [
      ...rewarded.slice(0, 1),
      ...dead.map(({ flatColumn: _column, ...draft }) => draft),
      ...changes,
      ...rewarded.slice(1),
      ...(await this.phrasesOf(run, job)),
      ...faultStatements(run),
      ...notesOn(
        run,
        accuracy.known,
        trends.some(({ change }) => change),
      ),
    ].sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
    return {
      name,
      path: table.dataset.path,
      where,
      samples: samples.length,
      groups: groups.length,
      trainingSteps: steps.length,
      accuracy,
      statements: await cite(run, drafts, job),
      terms,
      trends,
      bins,
      // A policy changes as it trains, so these are of where it has got to.
      ...passRates(table, steps.length > 1 ? lastBinOf(run, bins.at(-1)!.from) : samples),
    };
  }

  private async phrasesOf(run: Run, job: Job): Promise<Draft[]> {
    const known = this.phrases.get(run.name);
    // The samples' places may have moved, so those to cite are not kept.
    if (known && run.steps.length < known.steps * PHRASES_AGAIN)
      return known.drafts.map((draft) => ({ ...draft, best: [] }));
    const drafts = await phraseStatements(run, job);
    this.phrases.set(run.name, { steps: run.steps.length, drafts });
    return drafts;
  }
}

const lastBinOf = (run: Run, from: number): Uint32Array => run.matching(`train_step >= ${from}`);

function faultStatements(run: Run): Draft[] {
  return COUNTED_FAULTS.flatMap(([where, what]): Draft[] => {
    const { length } = run.matching(where);
    const text = `${count(length, "sample")} (${figure(length / run.samples.length, true)}) ${length === 1 ? "is" : "are"} ${what}.`;
    return length > 0 ? [{ kind: "count", level: "observation", text, where }] : [];
  });
}

function notesOn({ samples, steps, scheme }: Run, known: number, hasChanges: boolean): Draft[] {
  const note = (kind: string, text: string, where?: string): Draft => ({ kind, level: "note", text, where });
  const unknown = samples.length - known;
  const unplaced = samples.length - steps.reduce((total, step) => total + step.samples.length, 0);
  return [
    known > 0 &&
      unknown > 0 &&
      note(
        "unknown",
        `For ${count(unknown, "sample")} it is unknown whether the answer is correct. Accuracy counts those as not correct.`,
        "correct == null and not unreadable",
      ),
    steps.length > 0 &&
      unplaced > 0 &&
      note(
        "no-step",
        `The charts leave out ${count(unplaced, "sample")} with no training step.`,
        "train_step == null and not unreadable",
      ),
    steps.length > 1 &&
      steps.length < FEWEST_POINTS &&
      note("few-steps", `${whole(steps.length)} training steps are too few to tell a change from noise.`),
    steps.length >= FEWEST_POINTS &&
      !hasChanges &&
      note("no-change", "No column changes over training by more than noise would explain."),
    scheme && schemeStatement(scheme),
  ].filter((draft) => typeof draft === "object");
}
