import type { Estimate, EstimateLine, Share } from "../../estimate/types";
import { estimate } from "../../operations/estimate";
import { count } from "../../support/words";
import { operationCommand } from "../operation-command";
import { print, printJson, printTable, tell } from "../output";
import { percent, reportFailures } from "../reports/format";

const DISAGREEMENTS_SHOWN = 20;

export const addEstimateCommand = operationCommand(estimate, ({ json, column, truth, groupBy }) => ({
  result({ lines, failures }) {
    if (json) for (const { group, estimate } of lines) printJson({ ...group, ...estimate });
    else if (lines.length === 0) print("No sample matches.");
    else if (groupBy || lines.length > 1) printLines(lines);
    else printEstimate(column, lines[0].estimate);
    if (lines.every(({ estimate }) => estimate.labelled === 0))
      tell(
        truth
          ? `${truth} has no value on these samples, so nothing is corrected.`
          : `Nobody has verified ${column} yet, so nothing is corrected. Run "Misstep: Verify a Column" in VS Code, or name a column of true labels with --truth.`,
      );
    reportFailures(failures);
  },
}));

const figure = (value: number | null, isRate: boolean): string =>
  value === null ? "–" : isRate ? `${percent(value)}%` : value.toFixed(3);

const withInterval = ([value, low, high]: (number | null)[], isRate: boolean): string =>
  value === null ? "–" : `${figure(value, isRate)} (${figure(low, isRate)} to ${figure(high, isRate)})`;

const corrected = ({ estimate, low, high, is_rate }: Estimate): string =>
  withInterval([estimate, low, high], is_rate);

// Beside a rate, the raw figure may be a score's mean on any scale.
const raw = ({ raw, is_rate }: Estimate): string => figure(raw, is_rate && raw! >= 0 && raw! <= 1);

const agreement = (share: Share | null): string =>
  share
    ? `${withInterval([share.mean, share.low, share.high], true)}, on ${count(share.known, "label")}`
    : "–";

function printEstimate(column: string, estimate: Estimate): void {
  const { samples, labelled, unknown, left_out, undecided, disagreements, labels_to_halve } = estimate;
  print(`${column}: ${count(samples, "sample")}, ${labelled.toLocaleString("en-US")} labelled.`);
  printTable(
    [
      ["Raw", raw(estimate)],
      ["Corrected, with 95% interval", corrected(estimate)],
      ["Sensitivity", agreement(estimate.sensitivity)],
      ["Specificity", agreement(estimate.specificity)],
    ],
    [true, true],
  );
  if (unknown > 0)
    print(
      `The column has no value for ${count(unknown, "sample")}, which the estimate ${left_out > 0 ? "leaves out" : "covers by their labels"}.`,
    );
  if (undecided > 0) print(`The labeller could not tell on ${count(undecided, "more sample")}.`);
  if (estimate.estimate === null) return;
  const rows = disagreements
    .slice(0, DISAGREEMENTS_SHOWN)
    .map(({ row, sample }) => `${row + 1}${sample > 0 ? `.${sample + 1}` : ""}`);
  const more = disagreements.length > rows.length ? " and more" : "";
  print(
    `${count(disagreements.length, "disagreement")}${rows.length > 0 ? `, in ${rows.length > 1 ? "rows" : "row"} ${rows.join(", ")}${more}` : ""}.`,
  );
  print(
    labels_to_halve === null
      ? "More labels alone cannot halve the interval. That needs more samples."
      : `About ${count(labels_to_halve, "more label")} would halve the interval.`,
  );
}

function printLines(lines: EstimateLine[]): void {
  const keyOf = ({ group, estimate: { value } }: EstimateLine): object => ({
    ...group,
    ...(value !== undefined && { value }),
  });
  const names = Object.keys(keyOf(lines[0]));
  const rows = lines.map((line) => [
    ...Object.values(keyOf(line)).map((value) => String(value ?? "–")),
    ...[line.estimate.samples, line.estimate.unknown, line.estimate.labelled].map(String),
    raw(line.estimate),
    corrected(line.estimate),
  ]);
  printTable(
    [[...names, "samples", "unknown", "labelled", "raw", "corrected (95% interval)"], ...rows],
    names.map(() => true),
  );
}
