import { extractAnswer } from "../extract/extract";
import { boxesIn } from "../../solution/stated/boxes";
import { measureOf } from "../../checks/physical-units";
import { withAsciiDigits } from "../../checks/text/number-format";

// What is done to the text of an answer before it is read as mathematics.

const STATES_ANSWER = /\\boxed|\\fbox|####|\banswer(?: is|:)/i;
const TEXT_COMMAND = /\\(?:text(?:bf|rm|sf|it)?|math(?:bf|rm|sf)|mbox)\s*\{([^{}]*)\}/g;
const SPACING = /\\[,;:! ]|\\q?quad|\\displaystyle|[~\u00a0\u202f]|\*\*|\$/g;
const LETTER_FIRST =
  /^(?:(?:[Aa]nswer|[Oo]ption|[Cc]hoice):? ?)*(?:[(（]([A-Ja-j])[)）]|([A-J])(?:[.):]|$| [–—-] |(?= \()))[ :.–—]*/;
const LETTER_LAST =
  /[ ,;]*(?:\((?:(?:[Oo]ption|[Cc]hoice|[Aa]nswer) ?)\(?([A-J])\)?\)|(?<= )\(([A-J])\)|(?:[Oo]ption|[Cc]hoice) \(?([A-J])\)?)\.?$/;
const MYRIADS: Record<string, string> = { 万: "10^4", 億: "10^8", 亿: "10^8" };

/** A worked solution stands for its final answer. */
export function finalOf(text: string): string {
  const isWorked = STATES_ANSWER.test(text) && !/^[\s$]*\\boxed/.test(text);
  return (isWorked && extractAnswer(text)?.text) || text;
}

/** The contents of its boxes, if it is a list of several. */
export function boxedItems(text: string): string[] | null {
  const boxes = text.includes("\\boxed") ? boxesIn(text) : [];
  return boxes.length > 1 && boxes[0].end < boxes[1].start
    ? boxes.map(({ start, end }) => text.slice(start, end))
    : null;
}

/** With our digits, with a unit set apart, and without the marks that only group them or repeat a letter. */
export function plainlySpelt(text: string): string {
  return withAsciiDigits(text)
    .replace(/(?<=^[\d.]{1,20}) ?[万億亿]$/, (myriad) => `*${MYRIADS[myriad.trim()]}`)
    .replace(/^[1-9]\d{0,2}(?:(?:[ \u00a0\u202f]\d{3})+|(?:\.\d{3}){2,})$/, (number) =>
      number.replace(/\D/g, ""),
    )
    .replace(/(?<=[\d}]) ([A-Za-z]{2,4})$/, (unit, name: string) =>
      measureOf(name) ? `\\text{${unit}}` : unit,
    )
    .replace(/^([A-J])\1{4}$/, "$1")
    .replace(/^[A-J](?:(?:[、,] ?| and | )[A-J])+$/, (letters) => letters.match(/[A-J]/g)!.sort().join(""));
}

/** The letter of "(C) 210" or "210 (option C)", and what is said beside it. */
export function choiceIn(text: string): { letter: string; rest: string } | null {
  if (text.length > 1000 || !/[A-J]|\([a-j]\)/.test(text)) return null;
  const bare = text.replace(TEXT_COMMAND, "$1").replace(SPACING, " ").replace(/\s+/g, " ").trim();
  const match = LETTER_FIRST.exec(bare) ?? LETTER_LAST.exec(bare);
  const rest = match && bare.replace(match[0], "");
  // "(A) and (B)" is two choices, and "(a) + b" none.
  if (!match || /\([A-J]\)|^[+*/^=]|^(?:and|or) [A-J]\b/.test(rest!)) return null;
  return { letter: match.slice(1).find(Boolean)!.toUpperCase(), rest: rest! };
}
