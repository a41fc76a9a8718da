import type { Evidence } from "../solution/run";

const FAILED = new RegExp(
  [
    String.raw`^\W*(?:\w*(?:Error|Exception)\b ?[:\n]|(?:error|fatal|failed)\b ?[:\n-]|<tool_use_error>)`,
    String.raw`^\s*\{\s*"(?:error"\s*:\s*(?!null|false|""|\s)|success"\s*:\s*false|status"\s*:\s*"(?:error|fail))`,
    String.raw`(?:^|\n)Traceback \(most recent call last\)`,
    String.raw`: command not found|has introduced new syntax error`,
    String.raw`(?:exit (?:code|status)|<returncode>):? ?-?[1-9]`,
  ].join("|"),
  "i",
);
/** Further in, a result only quotes errors, as a file or a search does. */
const OPENING = 300;

/** Whether a tool's result is a failure: by the file's word, or else by how it begins. */
export function hasFailed({ source, text, isError }: Evidence): boolean {
  return source === "tool" && (isError || (isError === undefined && FAILED.test(text.slice(0, OPENING))));
}
