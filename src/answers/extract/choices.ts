import { anyOf } from "../../support/phrases";
import type { Span } from "../../solution/types";

/** White space, emphasis, delimiters and LaTeX's text commands: all that may stand around a letter. */
const MARKUP = String.raw`(?:[\s*_$~{\x60>#]|\\[([,;: ]|\\(?:text(?:bf|rm|sf)?|math(?:bf|rm|sf)|boxed|displaystyle)\b){0,24}`;
const OPTION = anyOf("option, choice, answer choice, letter, statement, alternative");
const NAMED = String.raw`(?:${OPTION}\}?${MARKUP})?`;
/** "A" before a word is the article, and a letter before a sign is a variable. */
const ALONE = String.raw`(?![A-Za-z\d'’_^=+/\\-]|\.[A-Za-z]| ?[=+^] )(?<![AI](?= (?!because|since|is\b|as\b|[a-z]?[^a-z]))|[a-j](?![)）]))`;
const LETTER = String.raw`[(（\[]?${MARKUP}(?<![A-Za-z\\])(?<letter>[A-Ja-j])${ALONE}`;

const RIGHT = anyOf(
  "correct, right, best, final, closest, appropriate, accurate, likely, plausible, matching, true, only",
);
const THING = anyOf("answer, choice, option, statement, selection, response, alternative, match, one");
const IS = String.raw`(?: (?:is|would be|should be|must be|will be)(?: (?:therefore|thus|then|clearly))?)`;
const COLON = String.raw`[*_}]{0,3}\s?[:：=–—→-]`;
const POINTS_TO =
  anyOf(`correspond*, correspond* to, match*, closest to, given in|by|as, listed as|in, described in|by, is,
  namely, i.e., choose, select, pick, hence, thus, therefore, so`);

/** A pattern is slow to compile, so it runs only on a text that has its cue. */
interface Way {
  cue: RegExp;
  pattern: RegExp;
}

const way = (cue: RegExp, source: string): Way => ({
  cue,
  // The words may have any case and the letter may not, so the flag for that cannot be used.
  pattern: new RegExp(
    source.replace(/(?<=\(\?:|\||\\b)[a-z](?=[a-z])/g, (first) => `[${first}${first.toUpperCase()}]`),
    "dg",
  ),
});

/** They name the choice outright. */
const DECLARING = [
  way(
    /answer/i,
    String.raw`\b(?:answer|ANSWER)(?:${IS}(?:${COLON})?|${COLON}|[*_]{0,2}\s*\n)${MARKUP}${NAMED}${LETTER}`,
  ),
  way(
    /answer|choice|option|statement|selection|response|alternative|match|\bone\b/i,
    String.raw`\b${RIGHT} ${THING}(?:[^.\n:]{0,80}?${IS}(?:${COLON})?|${COLON}|[*_]{0,2}\s*\n)${MARKUP}${NAMED}${LETTER}`,
  ),
  way(
    /\\boxed\{[^\d]{0,60}?(?<![A-Za-z\\])[A-Ja-j](?![A-Za-z])/,
    String.raw`\\boxed\{${MARKUP}${NAMED}${LETTER}(?=[)）.:}]|\\[ ,;])`,
  ),
  way(/选/, String.raw`(?<![不候])选[:：]?${MARKUP}${LETTER}(?=[$}]*\s*(?:[.。．]|$))`),
  way(
    /(?:solution|conclusion)\W{1,6}(?:choice|option)/i,
    String.raw`(?:^|\n)[*# ]{0,6}(?:solution|conclusion)${COLON}[* ]{0,3}${OPTION}[ _]${LETTER}`,
  ),
];

/** They lean to it, and count only at the end of the reply. */
const LEANING = [
  way(
    /answer|option|choice|letter|statement|alternative/i,
    String.raw`(?:\b${POINTS_TO}[,:]?|[(→⇒–—])${MARKUP}(?:the )?(?:answer|${OPTION})\}?${MARKUP}${LETTER}`,
  ),
  way(
    / is (?:the )?(?:most )?(?:correct|right|best|answer)/i,
    String.raw`(?<![A-Za-z] )${NAMED}${LETTER}[)）]?[*_]{0,2} is (?:the )?(?:most )?(?:correct|right|best|answer)\b`,
  ),
  way(
    /option|choice|letter|statement|alternative/i,
    String.raw`\b${OPTION}${MARKUP}${LETTER}[)）]?[*_]{0,2} is (?:the )?(?:most )?${RIGHT}\b`,
  ),
  way(/\*\*/, String.raw`\*\*${NAMED}${LETTER}(?=[)）.:]|\*\*| [–—(-])`),
  way(/(?<![A-Za-z])[A-Ja-j][).*_$\s]*$/, String.raw`(?:^|\n)${MARKUP}${LETTER}[).]?[*_$\s]*$`),
  // Some benchmarks ask for the letter five times over.
  way(/([A-J])\1{4}/, String.raw`\b(?<letter>[A-J])\k<letter>{4}\b`),
];

const DENIES = /^[^.\n]{0,12}\b(?:is|are) (?:not|incorrect|wrong|false)\b/;
const LISTS_MORE = /^[)）*_$}]*(?:[、,] ?|,? (?:and|or) )[*(]*[A-J]\b(?! ?[a-z=])/;
const ENDS_LIST = /\b[A-J]\)?(?:,|,? (?:or|and|nor)) \(?$/;
/** Most replies have none but the article and the pronoun. */
const LONE_LETTER =
  /(?<![A-Za-z])(?:(?![AI] (?!because|since|is\b|as\b)[a-z]{2})([A-J])\1*(?![A-Za-z])|[a-j][)）])/;
const LAST_LINES = 400;

function lettersIn(text: string, ways: Way[]): Span[] {
  if (!LONE_LETTER.test(text)) return [];
  return (
    ways
      .flatMap(({ cue, pattern }) => (cue.test(text) ? [...text.matchAll(pattern)] : []))
      .map((match) => match.indices!.groups!.letter)
      // A small letter is a choice only within its brackets.
      .map(([start, end]) =>
        /^\([a-j]\)/.test(text.slice(start - 1, end + 1))
          ? { start: start - 1, end: end + 1 }
          : { start, end },
      )
      .filter(
        ({ start, end }) =>
          !ENDS_LIST.test(text.slice(Math.max(0, start - 12), start)) &&
          !DENIES.test(text.slice(end, end + 40)) &&
          !LISTS_MORE.test(text.slice(end, end + 20)),
      )
      .sort((a, b) => a.start - b.start)
  );
}

/** The letter in the last "Answer: B", "the correct option is (B)" or box. */
export const declaredChoice = (text: string): Span | null => lettersIn(text, DECLARING).at(-1) ?? null;

/** The one letter that the closing lines point to, or else the opening line. */
export function leaningChoice(text: string): Span | null {
  const body = text.trimEnd();
  const lastParagraph = Math.max(body.lastIndexOf("\n\n"), body.length - LAST_LINES, 0);
  const opening = /^\s*[^\n]{0,300}/.exec(body)![0].length;
  const places = [
    [lastParagraph, body.length],
    [Math.max(0, body.length - LAST_LINES), body.length],
    [0, opening],
  ];
  for (const [from, to] of places) {
    const part = body.slice(from, to);
    const letters = lettersIn(part, LEANING);
    if (new Set(letters.map(({ start }) => part[start])).size === 1)
      return { start: from + letters.at(-1)!.start, end: from + letters.at(-1)!.end };
  }
  return null;
}

const OPTION_MARK = /(?<![\w\\^_'])(?:[(（]([A-Ja-j])[)）]|([A-J])[.．):、])/g;
const AROUND_OPTION = /\\(?:textbf|text|mathrm)\s*\{\s*$|^\s*\}|\\q?quad|\\[ ,;]|\$/g;

/** What each letter of a multiple-choice problem stands for; empty for any other problem. */
export function optionsOf(problem: string): Map<string, string> {
  const text = problem.slice(-4000);
  let marks: RegExpExecArray[] = [];
  let run: RegExpExecArray[] = [];
  for (const mark of text.matchAll(OPTION_MARK)) {
    const place = (mark[1] ?? mark[2]).toUpperCase().charCodeAt(0) - 65;
    if (place === 0) run = [mark];
    else if (place === run.length) run.push(mark);
    if (run.length > 1 && run.length >= marks.length) marks = run;
  }
  return new Map(
    marks.map((mark, at) => {
      const written = text.slice(mark.index + mark[0].length, marks[at + 1]?.index);
      return [
        String.fromCharCode(65 + at),
        written.trim().split("\n")[0].replace(AROUND_OPTION, " ").trim().replace(/[,;]$/, ""),
      ];
    }),
  );
}
