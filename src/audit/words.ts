// This file imports only types, so that the webview can use it.
import type { RunAudit, Trend } from "./types";

export const whole = (amount: number): string => amount.toLocaleString("en-US");

/** A share as a percentage, or any other number to about three digits. */
export function figure(value: number | null, isShare = false): string {
  if (value === null) return "–";
  const size = Math.abs(isShare ? value * 100 : value);
  const digits = isShare ? Number(size > 0 && size < 9.95) : size >= 100 ? 0 : size >= 10 ? 1 : 2;
  const text = size.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return `${value < 0 && /[1-9]/.test(text) ? "−" : ""}${text}${isShare ? "%" : ""}`;
}

/** A difference with its sign. That of two shares is in percentage points. */
export function signed(value: number, isShare = false): string {
  const text = isShare ? Math.abs(value * 100).toFixed(1) : figure(Math.abs(value));
  return (/[1-9]/.test(text) ? (value < 0 ? "−" : "+") : "") + text;
}

export const stepsOf = ({ from, to }: { from: number; to: number }): string =>
  from === to ? String(from) : `${from}–${to}`;

export function withInterval(rate: { mean: number | null; low: number | null; high: number | null }): string {
  const mean = figure(rate.mean, true);
  return rate.low === null ? mean : `${mean} (${figure(rate.low, true)} to ${figure(rate.high, true)})`;
}

export function sizeOf({ samples, groups, trainingSteps, accuracy }: RunAudit): string {
  const steps = trainingSteps > 1 ? `, over ${whole(trainingSteps)} training steps` : "";
  const unknown = accuracy.known < samples ? `, with ${whole(samples - accuracy.known)} unknown` : "";
  const graded = accuracy.mean === null ? "" : ` Accuracy is ${withInterval(accuracy)}${unknown}.`;
  return `${whole(samples)} sample${samples === 1 ? "" : "s"} in ${whole(groups)} group${groups === 1 ? "" : "s"}${steps}.${graded}`;
}

/** For a table of training steps: the main columns, and any other that changes. */
export const shownTrends = (trends: Trend[]): Trend[] =>
  trends.filter(
    ({ kind, column, change }) => change || !/fault|misreward/.test(kind) || column === "wrong_advantaged",
  );

/** The powers of two, and the largest. */
export const shownKs = (rates: object): number[] =>
  Object.keys(rates)
    .map(Number)
    .filter((k, at, all) => Number.isInteger(Math.log2(k)) || at === all.length - 1);
