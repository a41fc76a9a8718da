import { parseFilter } from "../columns/filter";
import { reportPooledRuns, reportRepeatedSteps } from "../columns/run-notices";
import { selectSamples, sortSamples } from "../columns/select";
import { CLUSTER_COLUMN } from "../columns/summary";
import type { SampleTable } from "../columns/table";
import type { Ordering, Value } from "../columns/types";
import type { Job } from "../support/job";
import type { WritablePath } from "../support/writable-path";
import { flattened, type GroupLine, groupLines, sortedLines } from "./grouped";
import { narrowedRow } from "./narrow-row";
import { failuresOf, readableSamples, reportInvalid } from "./notices";
import { eachRecord, eachSourceRow } from "./records";
import { writeRows } from "./write";

export interface QueryRequest {
  where?: string;
  select?: string[];
  groupBy?: string[];
  /** A name with a minus before it sorts from the largest. */
  orderBy?: string[];
  limit?: number;
  /** Writes the result there, and gives no lines. */
  out?: WritablePath;
}

export type QueryLine = Record<string, Value> | GroupLine;

export interface QuerySummary {
  samples: number;
  matched: number;
  groups?: number;
  /** The lines that were given or written. */
  lines: number;
  failures: { row: number; error: string }[];
}

function orderingOf(text: string): Ordering {
  const [, minus, column, direction] = /^(-?)(.*?)(?:[ :](asc|desc))?$/is.exec(text)!;
  return { column, isDescending: minus !== "" || direction?.toLowerCase() === "desc" };
}

/** Gives a line for each matching sample, or for each group. It derives only the columns that it needs. */
export async function runQuery(
  table: SampleTable,
  { where, select, groupBy, orderBy = [], limit = Infinity, out }: QueryRequest,
  onLine: (line: QueryLine) => unknown,
  job: Job,
): Promise<QuerySummary> {
  const { catalogue, dataset } = table;
  const filter = where === undefined ? undefined : parseFilter(where, catalogue);
  const orderings = orderBy.map(orderingOf);
  const ordered = orderings.map(({ column }) => column).filter((name) => !groupBy || name !== "samples");
  const shown = [...new Set([...(groupBy ? ordered : ["row", "sample"]), ...(select ?? [])])];
  const hasMeans =
    groupBy && shown.some((name) => !groupBy.includes(name) && catalogue.get(name).type !== "text");
  const poolsRuns = groupBy && dataset.reading.runs && !groupBy.includes("run");
  const isByStep = groupBy?.includes("train_step");
  const needed = [
    ...(filter?.columns ?? []),
    ...(groupBy ?? []),
    ...ordered,
    ...shown.filter((name) => groupBy ?? !catalogue.get(name).isLong),
    ...(poolsRuns || isByStep ? ["run"] : []),
    ...(hasMeans ? [CLUSTER_COLUMN] : []),
  ];
  dataset.announce(job);
  await table.fill(needed, job);
  reportInvalid(table, needed, job);
  const failures = failuresOf(table);
  const matched = readableSamples(table, selectSamples(table, filter));
  const summary = { samples: table.size - failures.length, matched: matched.length, failures };

  if (groupBy) {
    if (poolsRuns) reportPooledRuns(table, matched, groupBy, job);
    if (isByStep) reportRepeatedSteps(table, matched, job);
    const all = groupLines(table, matched, groupBy, shown);
    const lines = sortedLines(all, orderings).slice(0, limit);
    const give = async (take: (line: GroupLine) => unknown): Promise<void> => {
      for (const line of lines) await take(line);
    };
    await (out ? writeRows(out, (take) => give((line) => take(flattened(line)))) : give(onLine));
    return { ...summary, groups: all.length, lines: lines.length };
  }

  const samples = sortSamples(table, matched, orderings).subarray(0, Math.min(limit, matched.length));
  function give(take: (line: Record<string, Value>) => unknown): Promise<void> {
    const lineOf = (values: Value[]): Record<string, Value> => {
      const line: Record<string, Value> = {};
      for (let at = 0; at < shown.length; at++) line[shown[at]] = values[at];
      return line;
    };
    return eachRecord(table, samples, shown, (values) => take(lineOf(values)), job);
  }
  function giveSource(take: (row: string) => unknown): Promise<void> {
    const takeRow: Parameters<typeof eachSourceRow>[2] = ({ record, row, kept }) => {
      const [from, to] = table.samplesOf(row);
      return take(narrowedRow(dataset, record, row, kept, kept.length === to - from));
    };
    return eachSourceRow(table, samples, takeRow, job);
  }
  if (out) return { ...summary, lines: await writeRows(out, select ? give : giveSource) };
  await give(onLine);
  return { ...summary, lines: samples.length };
}
