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

type Line = { row: number; version: number; key: string; run: string; isDocument?: boolean };

/** A line of a run as JSON, without the fields that only resuming needs. */
export function printLine({ version, key, run, isDocument, ...result }: Line): void {
  printJson(result);
}

/** Prints each line of a run: as JSON, or with `show`. */
export function linePrinter<Shown extends Line>(
  json: boolean,
  show: (line: Exclude<Shown, { error: string }>) => void,
): (line: Shown) => void {
  return (line) => {
    if ("error" in line) process.exitCode = 1;
    if (json) printLine(line);
    else if ("error" in line) tell(`Row ${line.row + 1}: ${line.error}`);
    else show(line as Exclude<Shown, { error: string }>);
  };
}
