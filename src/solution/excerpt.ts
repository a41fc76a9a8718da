import { detached } from "../support/words";

const FORMULA =
  /\$\$[^$]+\$\$|\\\[[^]+?\\\]|\\\([^]+?\\\)|\\begin\{(\w+\*?)\}[^]+?\\end\{\1\}|(?<!\\)\$(?=\S)[^$]*[^$\s\\]\$(?!\d)/g;
const ALIGNED =
  /(?<![$[] ?)\\begin\{((?:align|eqnarray|gather|equation)\*?)\}((?:(?!\\begin)[^])*?)\\end\{\1\}/g;
const GRID =
  /\\begin\{(cases|array|aligned|[pbvB]?matrix)\}(?:(?<=array\})\s*\{(?:[^{}]|\{[^{}]*\})*\})?((?:(?!\\begin)[^])*?)\\end\{\1\}/g;
const FENCES: Record<string, string[]> = {
  cases: ["\\{", ""],
  pmatrix: ["(", ")"],
  bmatrix: ["[", "]"],
  vmatrix: ["|", "|"],
  Bmatrix: ["\\{", "\\}"],
};
/** A formula is shorter on screen than in its source, so one that begins in time may run over by this much. */
const OVERRUN = 60;

/** One line of about `length` characters that is never cut inside a formula, so that it can still be typeset. */
export function excerptOfMath(text: string, length: number): string {
  const line = text
    .slice(0, length * 4 + 1000)
    .replace(/\s+/g, " ")
    // Display sizes are taller than a line.
    .replace(/\\dfrac\b|\\displaystyle\b/g, (command) => (command === "\\dfrac" ? "\\frac" : ""))
    // Aligned lines become one formula, since an environment can only be displayed.
    .replace(
      ALIGNED,
      (_, _name, body: string) => `\\(${body.replace(/&/g, "").replace(/\\\\/g, "\\quad ")}\\)`,
    )
    .replace(GRID, inOneRow)
    .trim();
  if (line.length <= length) return detached(line);
  let end = length - 1;
  const cut = [...line.matchAll(FORMULA)].find(
    ({ 0: formula, index }) => index < end && index + formula.length > end,
  );
  if (cut) end = cut.index + (cut.index + cut[0].length <= length + OVERRUN ? cut[0].length : 0);
  else if (line.lastIndexOf(" ", end) > end - 15 && !/[$\\]/.test(line.slice(end - 15, end)))
    end = line.lastIndexOf(" ", end);
  return detached(end >= line.length ? line : `${line.slice(0, end).trimEnd()}…`);
}

/** Cases and matrices are taller than a line, so their rows follow each other. */
function inOneRow(_: string, name: string, body: string): string {
  const [open, close] = FENCES[name] ?? ["", ""];
  const rows = body
    .replace(/\\hline|\\cline\{[^{}]*\}/g, "")
    .split(/\\\\(?:\[[^\]]*\])?/)
    .filter((row) => row.trim());
  const between = name.endsWith("matrix") ? ",\\ " : "\\ ";
  const cells = rows.map((row) =>
    row
      .replace(/(?<!\\)[,;]\s*$/, "")
      .split(/(?<!\\)&/)
      .map((cell) => cell.trim())
      .join(between),
  );
  return `{${open}${cells.join(";\\ ")}${close}}`;
}
