import { once } from "node:events";
import type { Job } from "../support/job";
import { progressNarrator } from "../support/progress-text";
import { TokenTally } from "../support/token-tally";
import { snakeCase } from "../support/snake-case";

/** Shows control characters as symbols, so that text from a file cannot steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, (control) =>
    control < " " ? String.fromCharCode(0x2400 + control.charCodeAt(0)) : "\ufffd",
  );
}

let progressShown = false;

function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}

/** A result for people, on standard output. */
export function print(text = ""): void {
  clearProgress();
  process.stdout.write(`${printable(text)}\n`);
}

/** A result for programs, on standard output. */
export function printJson(value: unknown): void {
  clearProgress();
  process.stdout.write(`${jsonText(value)}\n`);
}

function jsonText(value: unknown): string {
  const escape = (control: string): string => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value ?? null).replace(/[\x7f-\x9f]/g, escape);
}

/** The same with its keys in snake case, written piece by piece: a report may list a million rows. */
export async function printReport(report: object): Promise<void> {
  clearProgress();
  let unwritten = "";
  for (const piece of jsonPieces(report)) {
    if ((unwritten += piece).length < 2 ** 16) continue;
    process.stdout.write(unwritten);
    unwritten = "";
    await drained();
  }
  process.stdout.write(`${unwritten}\n`);
}

function* jsonPieces(value: unknown): Iterable<string> {
  if (value === null || typeof value !== "object") return yield jsonText(value);
  if ("toJSON" in value && typeof value.toJSON === "function") return yield* jsonPieces(value.toJSON());
  const isList = Array.isArray(value);
  let separator = "";
  yield isList ? "[" : "{";
  for (const [key, inner] of isList ? value.entries() : Object.entries(value)) {
    if (!isList && inner === undefined) continue;
    yield isList ? separator : `${separator}"${snakeCase(key as string)}":`;
    yield* jsonPieces(inner);
    separator = ",";
  }
  yield isList ? "]" : "}";
}

/** Prints many lines of JSON in few writes. `add` gives a promise where the reader must be waited for. */
export function jsonLines(): { add(value: unknown): Promise<void> | undefined; end(): void } {
  let unwritten = "";
  function end(): void {
    clearProgress();
    if (unwritten) process.stdout.write(unwritten);
    unwritten = "";
  }
  return {
    add: (value) => ((unwritten += `${jsonText(value)}\n`).length < 2 ** 16 ? undefined : (end(), drained())),
    end,
  };
}

/** Columns padded to line up. Unless `isLeft` says otherwise, the first goes to the left and the others to the right. */
export function printTable(rows: string[][], isLeft = [true]): void {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  for (const row of rows)
    print(
      row
        .map((cell, at) => (isLeft[at] ? cell.padEnd(widths[at]) : cell.padStart(widths[at])))
        .join("  ")
        .trimEnd(),
    );
}

/** A message that is not a result, on standard error. */
export function tell(message: string): void {
  clearProgress();
  process.stderr.write(`${printable(message)}\n`);
}

/** Runs work with progress on standard error; the first Ctrl+C cancels it in good order. */
export async function withJob<T>(work: (job: Job) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const narrate = progressNarrator();
  const { isTTY, columns } = process.stderr;
  let lastShown = Date.now();
  const used = new TokenTally();
  process.once("SIGINT", cancel).once("SIGTERM", cancel);
  try {
    return await work({
      signal: controller.signal,
      onNotice: tell,
      onTokens: used.add,
      onProgress(progress) {
        const text = narrate(progress);
        if (Date.now() - lastShown < (isTTY ? 200 : 10_000)) return;
        lastShown = Date.now();
        if (!isTTY) return tell(text);
        process.stderr.write(`\r\x1b[K${printable(text).slice(0, columns - 1)}`);
        progressShown = true;
      },
    });
  } finally {
    for (const sentence of used.sentences) tell(sentence);
    process.off("SIGINT", cancel).off("SIGTERM", cancel);
    clearProgress();
  }
}

/** Waits for a slow reader, so that output does not pile up in memory. */
export async function drained(): Promise<void> {
  if (process.stdout.writableNeedDrain) await once(process.stdout, "drain");
}
