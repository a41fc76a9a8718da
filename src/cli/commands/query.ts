import type { ColumnInfo, Value } from "../../columns/types";
import { query } from "../../operations/query";
import type { QueryLine, QuerySummary } from "../../query/query";
import type { ShownSample } from "../../query/show-sample";
import { count, excerpt } from "../../support/words";
import { operationCommand } from "../operation-command";
import { jsonLines, print, printJson, printTable, tell } from "../output";
import { reportFailures } from "../reports/format";

const WIDEST_CELL = 60;

export const addQueryCommand = operationCommand(query, ({ json, out, groupBy }) => {
  const lines: QueryLine[] = [];
  const printer = jsonLines();
  return {
    line: json ? printer.add : (line) => void lines.push(line),
    result({ shown, columns, summary }) {
      printer.end();
      if (shown) return json ? printJson(shown) : printSample(shown);
      if (columns) return json ? columns.forEach((column) => printJson(column)) : printColumns(columns);
      if (lines.length > 0) (groupBy ? printGroups : printSamples)(lines);
      if (out && json)
        printJson({ out, rows: summary.lines, matched: summary.matched, samples: summary.samples });
      if (!json) print(`${lines.length > 0 ? "\n" : ""}${sentenceOf(summary, out)}`);
      else if (summary.matched === 0) tell(sentenceOf(summary, out));
      reportFailures(summary.failures);
    },
  };
});

function sentenceOf({ samples, matched, groups, lines }: QuerySummary, out?: string): string {
  const all = count(samples, "sample");
  const found = matched === samples ? all : `${matched.toLocaleString("en-US")} of ${all} match`;
  const grouped = groups === undefined ? `${found}.` : `${found}, in ${count(groups, "group")}.`;
  if (out) return `${grouped} Wrote ${count(lines, "row")} to ${out}.`;
  return lines < (groups ?? matched)
    ? `${grouped} The first ${lines} are shown; --limit or --json gives more.`
    : grouped;
}

function cellOf(value: Value): string {
  if (value === null) return "–";
  if (typeof value === "number" && !Number.isInteger(value)) return String(Number(value.toPrecision(4)));
  return excerpt(String(value), WIDEST_CELL);
}

function printSamples(lines: QueryLine[]): void {
  const names = Object.keys(lines[0]).filter((name) => name !== "row" && name !== "sample");
  const isPool = lines.some(({ sample }) => sample !== 0);
  const rows = lines.map((line) => [
    `${Number(line.row) + 1}${isPool ? `.${Number(line.sample) + 1}` : ""}`,
    ...names.map((name) => cellOf(line[name] as Value)),
  ]);
  const isText = [true, ...names.map((name) => lines.some((line) => typeof line[name] === "string"))];
  printTable([["#", ...names], ...rows], isText);
}

function printGroups(lines: QueryLine[]): void {
  const names = Object.keys(lines[0]);
  const rows = lines.map((line) =>
    names.map((name) => {
      const value = line[name];
      if (value === null || typeof value !== "object") return cellOf(value);
      const unknown = Number(line.samples) - value.known;
      const note = unknown > 0 ? `, ${unknown} unknown` : "";
      if (!("mean" in value)) return `${value.distinct} distinct${note}`;
      const [mean, low, high] = [value.mean, value.low, value.high].map((number) =>
        number === null ? "–" : Math.abs(number) >= 100 ? number.toFixed(0) : number.toFixed(3),
      );
      return value.mean === null
        ? "unknown"
        : `${mean}${value.low === null ? "" : ` (${low} to ${high})`}${note}`;
    }),
  );
  printTable(
    [names, ...rows],
    names.map((name) => name !== "samples"),
  );
}

function printColumns(columns: Partial<ColumnInfo>[]): void {
  printTable(
    [["Column", "Type", "Holds"], ...columns.map(({ name, type, about }) => [name!, type!, about!])],
    [true, true, true],
  );
  print('\nFor example: --where "correct and not loop" --select answer,reward, or --group-by train_step.');
}

function printSample({ row, sample, problem, conversation, steps, columns }: ShownSample): void {
  const indented = (text: string, by: string): string => text.trimEnd().replace(/^/gm, by);
  print(`Row ${row + 1}, sample ${sample + 1}`);
  for (const { role, content } of conversation ?? [{ role: "problem", content: problem }])
    print(`\n${role[0].toUpperCase()}${role.slice(1)}\n${indented(content, "    ")}`);
  if (steps.length === 0) print("\nThe reply is empty.");
  for (const [at, { text, findings, results = [] }] of steps.entries()) {
    print(`\nStep ${at + 1}\n${indented(text, "    ")}`);
    for (const { message, corrected_at } of findings)
      print(`  ✗ ${message}${corrected_at == null ? "" : ` (corrected in step ${corrected_at + 1})`}`);
    for (const result of results) print(indented(result, "  < "));
  }
  print();
  const facts = Object.entries(columns).filter(([name]) => name !== "row" && name !== "sample");
  printTable(
    facts.map(([name, value]) => [name, cellOf(value)]),
    [true, true],
  );
}
