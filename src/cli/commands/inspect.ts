import { oneLine } from "../../datasets/file-names";
import { reasonsOf, rolesOf } from "../../datasets/reading-words";
import type { Attempt, Example } from "../../datasets/types";
import { inspect } from "../../operations/inspect";
import { count, excerpt } from "../../support/words";
import { operationCommand } from "../operation-command";
import { print, printJson } from "../output";

const ATTEMPTS_SHOWN = 2;
const STEPS_SHOWN = 5;

type Inspection = Awaited<ReturnType<typeof inspect.run>>;

export const addInspectCommand = operationCommand(inspect, ({ json }) => ({
  result(inspection) {
    if (json) printJson(asJson(inspection));
    else printInspection(inspection);
    if (!inspection.first) process.exitCode = 1;
  },
}));

/** The file's own keys are data, so they stay as they are spelt. */
function asJson({ path, rows, errors, first, reading }: Inspection): object {
  const { firstError, ...fields } = Object.fromEntries(
    Object.entries(reading.fields).map(([role, paths]) => [role, paths.join(",")]),
  );
  const example = first?.example;
  return {
    path,
    shape: reading.shape,
    rows,
    files: reading.files ?? 1,
    runs: reading.runs ?? [],
    rows_key: reading.rowsKey ?? null,
    requests: reading.requests ?? null,
    fields: { ...fields, first_error: firstError },
    first_error_base: reading.firstErrorBase ?? null,
    other_fields: reading.other,
    unread: reading.unread.map(({ path, sample, repeats = null }) => ({ path, sample, repeats })),
    rewards: reading.rewards ?? null,
    reasons: reasonsOf(reading).map(({ role, path, because, runnerUp = null }) => ({
      role: role === "firstError" ? "first_error" : role,
      path,
      because,
      runner_up: runnerUp,
    })),
    warnings: reading.warnings,
    errors,
    saved_in: reading.savedIn ?? null,
    first_row: example
      ? {
          row: first.row,
          id: example.id,
          kind: example.kind,
          problem: example.problem,
          conversation: example.conversation,
          images: example.images,
          gold: example.goldAnswer ?? null,
          fields: example.fields ?? {},
          attempts: example.attempts.map(
            ({ steps, labels, firstError = null, correct = null, side, stopReason, fields }) => ({
              steps,
              labels,
              first_error: firstError,
              correct,
              side,
              stop_reason: stopReason,
              fields,
            }),
          ),
        }
      : null,
  };
}

function printInspection({ path, rows, tried, errors, first, reading }: Inspection): void {
  const { shape, files, other, unread, warnings, savedIn } = reading;
  print(`${oneLine(path)}: ${shape}, ${count(rows, "row")}${files ? ` in ${count(files, "file")}` : ""}`);
  if (reading.runs) print(oneLine(`Runs: ${excerpt(reading.runs.join(", "), 400)}`));
  if (savedIn) print(`With the choice of fields in ${savedIn}`);
  printSection(
    "Read",
    [...rolesOf(reading), ...(other.length > 0 ? [["other fields", other.join(", ")]] : [])],
    Infinity,
  );
  printSection(
    "Why",
    reasonsOf(reading).flatMap(({ title, path, because, runnerUp }) => [
      [title, `${path}: ${because.join("; ")}`],
      ...(runnerUp ? [["", `runner-up ${runnerUp.path}: ${runnerUp.because.join("; ")}`]] : []),
    ]),
    Infinity,
  );
  printSection(
    "Left unread",
    unread.map(({ path, sample, repeats }) => [path, repeats ? `repeats ${repeats}` : sample]),
  );
  if (warnings.length + errors.length > 0) print();
  for (const warning of warnings) print(`Warning: ${warning}`);
  if (errors.length > 0)
    print(`${errors.length} of the first ${count(tried, "row")} cannot be read, as at ${errors[0]}`);
  if (first) printSection(`Row ${first.row + 1}`, linesOf(first.example));
}

function linesOf({
  id,
  problem,
  conversation,
  goldAnswer,
  attempts,
  kind,
  fields = {},
}: Example): string[][] {
  const name = (at: number): string =>
    kind === "solution" ? "solution" : `${kind === "pool" ? "sample" : "response"} ${at + 1}`;
  const lines = [
    ["id", id ?? ""],
    [
      "before it",
      conversation
        ?.slice(0, -1)
        .map(({ role, content }) => `${role}: ${excerpt(content, 40)}`)
        .join(" ") ?? "",
    ],
    ["problem", problem],
    ["gold answer", goldAnswer ?? ""],
    ["fields", valuesOf(fields)],
    ...attempts
      .slice(0, ATTEMPTS_SHOWN)
      .flatMap((attempt, at) => [[name(at), factsOf(attempt)], ...stepLines(attempt.steps)]),
    ["", attempts.length > ATTEMPTS_SHOWN ? `and ${attempts.length - ATTEMPTS_SHOWN} more` : ""],
  ];
  return lines.map((line) => line.map(String)).filter(([, text]) => text !== "");
}

function factsOf({ steps, side, correct, firstError, stopReason, fields = {} }: Attempt): string {
  return [
    count(steps.length, "step"),
    side,
    stopReason && `stop reason ${stopReason}`,
    correct !== undefined && `answer marked ${correct ? "right" : "wrong"}`,
    firstError !== undefined &&
      (firstError < 0 ? "labelled free of errors" : `first error labelled at step ${firstError + 1}`),
    valuesOf(fields),
  ]
    .filter(Boolean)
    .join(", ");
}

/** The first steps and the last. */
function stepLines(steps: string[]): string[][] {
  const lines = steps.map((step, at) => ["", `${at + 1}. ${excerpt(step, 200)}`]);
  return lines.length > STEPS_SHOWN ? [...lines.slice(0, STEPS_SHOWN - 2), ["", "…"], lines.at(-1)!] : lines;
}

const valuesOf = (fields: object): string =>
  Object.entries(fields)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");

function printSection(
  title: string,
  lines: string[][],
  room = Math.max(60, process.stdout.columns || 100),
): void {
  if (lines.length === 0) return;
  const indent = Math.max(...lines.map(([name]) => name.length));
  print(`\n${title}`);
  for (const [name, text] of lines)
    print(`  ${name.padEnd(indent)}  ${excerpt(text, Math.max(20, room - indent - 4))}`.trimEnd());
}
