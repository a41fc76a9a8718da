import { extname } from "node:path";
import { stepsWithResults } from "../../agents/as-text";
import { problemText } from "../../solution/problem";
import type { Problem } from "../../solution/types";
import { InputError, RunError } from "../../support/errors";
import { type Job, pacer } from "../../support/job";
import { noteOwnOutput } from "../../support/own-outputs";
import { seededRandom } from "../../support/random";
import { count } from "../../support/words";
import type { WritablePath } from "../../support/writable-path";
import { guardOutput } from "../../support/write-guard";
import { validationRank } from "../split-by-problem";
import type { Example, PairOrigin } from "../types";
import { solutionsOnly, stepwiseBest, stepwiseCritique } from "./denorm";
import { dreamPrm } from "./dreamprm";
import type { ExportContext, Exporter, ExportRow, Sink } from "./exporter";
import { alpaca, messages } from "./fine-tuning";
import { mathShepherd } from "./math-shepherd";
import { pairs } from "./pairs";
import { prm800k } from "./prm800k";
import { processBench } from "./processbench";
import { runs } from "./runs";
import { checkEnding, wereWrittenTogether, writeTable } from "./table-file";
import { trl } from "./trl";
import type { ExportFormatName, ExportOptions, ExportSummary, Graded, SourceRow } from "./types";
import { validationBound } from "./validation";

const EXPORTERS: Record<ExportFormatName, Exporter> = {
  trl,
  prm800k,
  processbench: processBench,
  "math-shepherd": mathShepherd,
  dreamprm: dreamPrm,
  pairs,
  alpaca,
  messages,
  runs,
  "stepwise-best": stepwiseBest,
  "solutions-only": solutionsOnly,
  "stepwise-critique": stepwiseCritique,
};

type Source = () => AsyncIterable<SourceRow> | Iterable<SourceRow>;

export const gradedFor = (to: ExportFormatName): Graded | undefined => EXPORTERS[to].grades;

export function exportPaths({ out, validation }: ExportOptions): string[] {
  const ending = extname(out);
  return validation ? [out, `${out.slice(0, out.length - ending.length)}.validation${ending}`] : [out];
}

/** Call before any long work that ends in this export. */
export async function guardExport(options: ExportOptions): Promise<WritablePath[]> {
  const { out, to, inputs } = options;
  const [, validation] = exportPaths(options);
  checkEnding(out);
  const main = await guardOutput({ path: out, inputs });
  if (!validation) return [main];
  const isImplied = !(await wereWrittenTogether([out, validation], EXPORTERS[to].columns));
  return [main, await guardOutput({ path: validation, inputs, isImplied })];
}

/** `source` gives the rows afresh each time: balancing and splitting read them again rather than hold them. */
export async function exportExamples(
  source: Source,
  options: ExportOptions,
  job: Job,
): Promise<ExportSummary> {
  const paths = await guardExport(options);
  const { columns } = EXPORTERS[options.to];
  const { validation, seed = 0 } = options;
  const balance = options.balance ? await balancer(source, options, job) : () => () => true;
  async function* keptRows(omissions: Omissions, job: Job): AsyncIterable<[ExportRow, Problem]> {
    const keeps = balance();
    for await (const entry of exportRows(source, options, omissions, job)) {
      if (keeps(entry[0])) yield entry;
      else omissions.add("row", "dropped to balance the classes");
    }
  }
  async function* problems(): AsyncIterable<Problem> {
    for await (const [, problem] of keptRows(new Omissions(), { signal: job.signal })) yield problem;
  }
  const bound = validation ? await validationBound(problems(), validation, seed) : 0;
  const files = paths.map((path) => ({ path, rows: 0 }));
  const omissions = new Omissions();
  const origins: ExportSummary["pairOrigins"] = options.to === "pairs" ? {} : undefined;

  async function fill(...writers: Sink["write"][]): Promise<void> {
    for await (const [{ values }, problem] of keptRows(omissions, job)) {
      const part = Number(bound > 0 && validationRank(problem, seed) < bound);
      await writers[part](values);
      files[part].rows++;
      if (origins) origins[values.origin as PairOrigin] = (origins[values.origin as PairOrigin] ?? 0) + 1;
    }
    if (files.every((file) => file.rows === 0)) {
      throw new RunError(
        `Nothing to export as ${options.to}. ${omissions
          .sentences()
          .map((text) => `Left out ${text}.`)
          .join(" ")}`,
      );
    }
  }
  await writeTable(files[0].path, columns, (train) =>
    files[1] ? writeTable(files[1].path, columns, (held) => fill(train, held)) : fill(train),
  );
  for (const { path } of files) await noteOwnOutput(path);
  if (files[1]?.rows === 0)
    job.onNotice?.("All rows are of one problem, so none is held out for validation.");
  return {
    files,
    leftOut: omissions.sentences(),
    unreadableRows: omissions.unreadable,
    pairOrigins: origins,
  };
}

async function* exportRows(
  source: Source,
  options: ExportOptions,
  omissions: Omissions,
  job: Job,
): AsyncIterable<[ExportRow, Problem]> {
  const pace = pacer(job);
  for await (const row of source()) {
    job.onProgress?.({ message: "Exporting rows", done: row.row + 1, total: null });
    if ("error" in row) omissions.addUnreadable(row.error);
    else if ("leftOut" in row) omissions.add("solution", row.leftOut, row.samples);
    // Its two samples come in their own rows.
    else if (row.example.isComparison && options.to !== "pairs") continue;
    else if (row.example.finishReason === "bad_problem" && options.to !== "prm800k")
      omissions.add(row.example.isComparison ? "pair" : "row", "flagged as a bad problem");
    else {
      const { neutral = "good", personOnly } = options;
      const context = { row: row.row, neutral, personOnly, leaveOut: omissions.add };
      const example = withAllInText(row.example);
      if (example.run && options.to === "messages" && /\.parquet$/i.test(options.out)) {
        omissions.add("row", "an agent's trajectory, which Parquet holds only in the runs format");
        continue;
      }
      for (const exported of EXPORTERS[options.to].rows(example, context)) {
        await pace();
        yield [exported, row.example];
      }
    }
  }
}

/** For the formats that have one text for the problem and one for each step: with the earlier turns, and the results. */
function withAllInText(example: Example): Example {
  const { run, attempts } = example;
  const whole = { ...example, problem: problemText(example) };
  if (!run) return whole;
  const steps = stepsWithResults(attempts[0].steps, run);
  return { ...whole, attempts: [{ ...attempts[0], steps, text: steps.join("\n\n") }] };
}

/** Keeps the whole smaller class, and an evenly drawn sample of the same size from the larger. Each pass draws alike. */
async function balancer(
  source: Source,
  options: ExportOptions,
  { signal }: Job,
): Promise<() => (row: ExportRow) => boolean> {
  const left = [0, 0];
  for await (const [{ isWrong }] of exportRows(source, options, new Omissions(), { signal })) {
    if (isWrong === undefined)
      throw new InputError(`The ${options.to} format has one class of rows, so there is nothing to balance.`);
    left[Number(isWrong)]++;
  }
  // With no rows at all, the export itself says why.
  if (left.includes(0) && left.some(Boolean))
    throw new RunError(`Cannot balance ${count(left[1], "row")} with an error against ${left[0]} without.`);
  return () => {
    const [toCome, wanted] = [[...left], left.map(() => Math.min(...left))];
    const random = seededRandom(options.seed ?? 0);
    return ({ isWrong }) => {
      const kind = Number(isWrong);
      const isKept = random() * toCome[kind]-- < wanted[kind];
      if (isKept) wanted[kind]--;
      return isKept;
    };
  };
}

class Omissions {
  unreadable = 0;
  private firstError?: string;
  private readonly tallies = new Map<string, { noun: string; reason: string; amount: number }>();

  readonly add: ExportContext["leaveOut"] = (noun, reason, amount = 1) => {
    const key = `${noun} ${reason}`;
    this.tallies.set(key, { noun, reason, amount: amount + (this.tallies.get(key)?.amount ?? 0) });
    return [];
  };

  addUnreadable(error: string): void {
    this.unreadable++;
    this.add("row", `unreadable (the first: ${(this.firstError ??= error)})`);
  }

  sentences(): string[] {
    return [...this.tallies.values()].map(({ noun, reason, amount }) => `${count(amount, noun)}: ${reason}`);
  }
}
