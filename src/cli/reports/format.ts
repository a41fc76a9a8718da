import type { Estimate } from "../../evaluate/types";
import { printJson, tell } from "../output";

const FAILURES_SHOWN = 20;

/** A share as a percentage, without the sign. */
export function percent(share: number | null): string {
  return share === null ? "–" : (100 * share).toFixed(1);
}

export function interval(estimate: Estimate | null, format: (value: number) => string = percent): string {
  return estimate ? `${format(estimate.value)} (${format(estimate.low)} to ${format(estimate.high)})` : "–";
}

/** Tells of the rows that failed, and makes the exit code say so. */
export function reportFailures(failures: { file?: string; row: number; error: string }[]): void {
  for (const { file, row, error } of failures.slice(0, FAILURES_SHOWN))
    tell(`${file ? `${file}, row` : "Row"} ${row + 1}: ${error}`);
  if (failures.length > FAILURES_SHOWN) tell(`${failures.length - FAILURES_SHOWN} more rows failed.`);
  if (failures.length > 0) process.exitCode = 1;
}

/** Prints each line of a run: as JSON without the fields that only resuming needs, or with `show`. */
export function linePrinter<Line extends { row: number; version: number; key: string; run: string }>(
  json: boolean | undefined,
  show: (line: Exclude<Line, { error: string }>) => void,
): (line: Line) => void {
  return (line) => {
    const { version, key, run, ...result } = line;
    if ("error" in line) process.exitCode = 1;
    if (json) printJson(result);
    else if ("error" in line) tell(`Row ${line.row + 1}: ${line.error}`);
    else show(line as Exclude<Line, { error: string }>);
  };
}
