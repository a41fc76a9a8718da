import { CONNECTIVES } from "../words/operators";
import type { Worksheet } from "../worksheet";
import type { Side } from "./chains";

const LAYOUT = /\\(?:text(?:bf|it|rm)?|mathrm|mbox|right|left)\b|\\[,;:! )]|[{}~$]|\*\*/g;
const ASIDE = /\([^()]{0,80}\)/g;
const WORD = /\p{L}+/gu;
/** "miles per hour", "ft^2/s". */
const TRAILING_UNIT = /^ *(?:°|\^ *\\circ)? *((?:\\(?:mu|AA|Omega) *|\p{L}+|[/ ]|\^ *-?\d){1,30})/u;
const MAX_TRAILING_WORDS = 3;

/** The words by a side's numbers as they are written, in their own case. Those in brackets are asides, not units. */
export function unitWordsOf(sheet: Worksheet, side: Side): string[] {
  const text = sheet.textOf(side.step);
  const within = side.words.filter(({ end }) => end <= side.end);
  const asides = [...text.slice(side.start, side.end).matchAll(ASIDE)].flatMap(({ 0: aside, index }) =>
    /\d/.test(aside) ? [] : { start: side.start + index, end: side.start + index + aside.length },
  );
  const inner = within
    .filter(({ start }) => !asides.some((aside) => aside.start <= start && start < aside.end))
    .flatMap(({ start, end }) => text.slice(start, end).match(WORD) ?? []);
  return [...inner, ...trailingWordsOf(sheet, side)];
}

export function trailingWordsOf(sheet: Worksheet, { step, end }: Side): string[] {
  const after = sheet
    .textOf(step)
    .slice(end, end + 80)
    .replace(LAYOUT, " ")
    .replace(/ +/g, " ");
  const words: string[] = TRAILING_UNIT.exec(after)?.[1].match(WORD) ?? [];
  const stop = words.findIndex((word) => CONNECTIVES.has(word));
  return words.slice(0, stop < 0 ? MAX_TRAILING_WORDS : Math.min(stop, MAX_TRAILING_WORDS));
}

/** Whether a side is a sum of money by its sign. */
export function isMoney(sheet: Worksheet, { step, start, end, tokens }: Side): boolean {
  const written = sheet.textOf(step).slice(Math.max(0, start - 2), end + 2);
  return /\\\$|[€£¥₹]/.test(written) || (tokens[0].region === 0 && written.includes("$"));
}
