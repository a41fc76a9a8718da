import { isObject } from "../../support/is-object";
import { parseShallow } from "../../support/shallow-json";

// A model that is asked for JSON writes its steps and its answer as values. They are rated as the text that they are.

const OPENS = /^(\s*(?:<think>[^]*?<\/think>\s*)?)(?:```(?:json)?\s*)?(?=\{\s*")/i;
const REASONING_KEY = /reason|step|thought|think|explanation|rationale|solution|analysis|work|^cot$/i;
const ANSWER_KEY = /^(?:final[_ ]?)?(?:answer|result)$/i;
/** Escapes that JSON lacks, and LaTeX commands that it would take for a form feed, a tab and the like. */
const LONE_BACKSLASH =
  /\\\\|\\(?=[^"/bfnrtu]|u(?![\da-fA-F]{4})|(?:frac|boxed|begin|beta|binom|bar|times|text|theta|tan|tfrac|right|rho|neq)(?![a-z]{3}))/g;

/** The reply as plain text; undefined unless it is one JSON object with reasoning in it. */
export function decodedReply(text: string): string | undefined {
  const [opening, thinking] = OPENS.exec(text) ?? [];
  if (opening === undefined) return undefined;
  const reply = parsed(text.slice(opening.length).replace(/\s*```\s*$/, ""));
  const reasons = ([key, value]: [string, unknown]): boolean =>
    REASONING_KEY.test(key) && /\S\s+\S/.test(paragraphsOf(value).join(" "));
  if (!isObject(reply) || !Object.entries(reply).some(reasons)) return undefined;
  const entries = Object.entries(reply);
  const body = entries.flatMap(([key, value]) => {
    if (ANSWER_KEY.test(key)) return [];
    return REASONING_KEY.test(key) ? paragraphsOf(value) : `${key}: ${inline(value)}`;
  });
  const answers = entries.flatMap(([key, value]) =>
    ANSWER_KEY.test(key) && value != null && value !== "" ? `Final answer: ${inline(value)}` : [],
  );
  return thinking.trimStart() + [...body, ...answers].join("\n\n");
}

/** Models leave line breaks and backslashes unescaped, and a truncated reply never closes. */
function parsed(written: string): unknown {
  const escaped = written
    .replace(LONE_BACKSLASH, "\\\\")
    .replace(/"[^"\\]*(?:\\[^][^"\\]*)*"?/g, (quoted) =>
      quoted.replaceAll("\n", "\\n").replace(/[\t\r]/g, " "),
    );
  for (const ending of ["", '"}', '"]}', '"}]}']) {
    const value = parseShallow(escaped + ending);
    if (value !== undefined) return value;
  }
}

const inline = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));

function paragraphsOf(value: unknown): string[] {
  if (value == null) return [];
  if (typeof value !== "object") return [String(value)];
  // A step may be an object, such as `{ explanation, output }`.
  return Object.values(value).map((item) =>
    isObject(item) ? Object.values(item).map(inline).join("\n") : inline(item),
  );
}
