import type { Span } from "../../solution/types";
import type { Worksheet } from "../worksheet";

export type Place = Span & { step: number };

const MARKUP =
  /\\(?:begin|end)\{\w+\*?\}|\\(?:text(?:bf|it|rm)?|mathrm|mbox|boxed|left|right|q?quad)\b|\\[()[\],;:! ]|\\?\$|\*\*|[{}~&]/g;

/** Text as it would be read aloud: in lower case, without delimiters or layout. */
export const unmarked = (text: string): string =>
  text
    .replace(MARKUP, (mark) => (/^\\(?:[[\]])/.test(mark) ? "\n" : /quad|~|^\\[,;: ]/.test(mark) ? " " : ""))
    .replace(/[ \t]+/g, " ")
    .replaceAll("’", "'")
    .toLowerCase();

/** The last words before a place in a text. */
export const leadBefore = (text: string, at: number): string =>
  text
    .slice(Math.max(0, at - 60), at)
    .trimEnd()
    .toLowerCase();

export const sourceOf = (sheet: Worksheet, { step, start, end }: Place): string =>
  sheet.textOf(step).slice(start, end);

/** What is written before a place, reaching into earlier steps but not into the problem. */
export function textBefore(sheet: Worksheet, { step, start }: Place, length: number): string {
  let text = sheet.textOf(step).slice(Math.max(0, start - length), start);
  for (let at = step - 1; at >= 0 && text.length < length; at--)
    text = `${sheet.textOf(at).slice(-length)}\n\n${text}`;
  return text.slice(-length);
}

/** What is written after a place, reaching into later steps. */
export function textAfter(sheet: Worksheet, { step, end }: Place, length: number): string {
  let text = sheet.textOf(step).slice(end, end + length);
  for (let at = step + 1; at < sheet.steps.length && text.length < length; at++)
    text += `\n\n${sheet.textOf(at).slice(0, length)}`;
  return text.slice(0, length);
}

/** What stands between two places, as far as its last few hundred characters. */
export function textBetween(sheet: Worksheet, from: Place, to: Place, length = 600): string {
  if (from.step === to.step)
    return sheet.textOf(to.step).slice(Math.max(from.end, to.start - length), to.start);
  let text = sheet.textOf(to.step).slice(Math.max(0, to.start - length), to.start);
  for (let at = to.step - 1; at >= from.step && text.length < length; at--)
    text = `${sheet
      .textOf(at)
      .slice(at === from.step ? from.end : 0)
      .slice(-length)}\n\n${text}`;
  return text.slice(-length);
}

/** The problem and all the steps, in lower case. Ask for it through `sheet.once`. */
export const wholeText = ({ problem, steps }: Worksheet): string =>
  [problem, ...steps]
    .map(({ text }) => text)
    .join("\n")
    .toLowerCase();

const SENTENCE_END = /[.?!](?=\s)|[。？！]|\n\n/;

/** The rest of the sentence that a place stands in, unmarked. A formula that is set apart belongs to its lead-in. */
export function sentenceAround(sheet: Worksheet, place: Place): [before: string, after: string] {
  const before = unmarked(textBefore(sheet, place, 240))
    .trimEnd()
    .replace(/[.:]$/, "");
  return [before.split(SENTENCE_END).at(-1)!, unmarked(textAfter(sheet, place, 120)).split(SENTENCE_END)[0]];
}
