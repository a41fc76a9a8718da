import { measureOf } from "../../checks/physical-units";
import { numberInWords } from "../number-words";
import { asProse } from "./normalise";

// The words that one writer puts around a value and another leaves out.

const NUMBER_SET = String.raw`(?:\\mathbb ?\{?[ZNRQC]\}?|\{?[ZNR]\}?)(?:[_^]\{?[0+*]\}?)?`;
const KINDS =
  "(?:(?:an?|any|some|arbitrary|real|positive|non-?negative) )*(?:integers?|constants?|reals?|(?:real|natural) numbers?)";
const LETTERS = "[a-zA-Z](?:_\\w)?(?:(?:, ?| and )[a-zA-Z](?:_\\w)?){0,3}";
const DOMAIN = String.raw`(?:${LETTERS} ?\\in ?${NUMBER_SET}|${LETTERS} (?:is|are|being) ${KINDS}|${KINDS} ${LETTERS})`;
const QUANTIFIER = String.raw`(?:for (?:all|any|every|some|each)|for|where|with|\\forall) ?`;
/** "for all x ∈ ℤ", "(k ∈ ℤ)", ", where C is a constant". */
const QUALIFIER = new RegExp(
  String.raw`(?<=\S)(?: ?\((?:${QUANTIFIER})?${DOMAIN}\)|(?:,? ${QUANTIFIER}(?:${DOMAIN}|[a-z](?=,|$))|[, ] ?${DOMAIN})(?=,|$| and | or |\\\}))`,
  "g",
);
/** "Minimum: ", "the maximum value is ". */
const LABEL =
  /(^|, ?(?:and )?| and )([A-Za-z][A-Za-z' -]{2,60}?)(?: ?[:=]| (?:is|are|equals|was|will be):?(?= )) ?/g;
const PART_NUMBER = /(^|[, ] ?)\((?:[1-4a-d]|i{1,3}|iv)\) /g;
const CHANGES_MEANING = /\b(?:not?|never|except|neither|than|least|most|if|maybe|perhaps)\b|n't/i;
const PHRASES: [RegExp, string][] = [
  [
    /^(?:[a-z] (?:is|can be) )?(?:all|any|every|the set of(?: all)?) real(?:s| numbers?| values?)?(?: [a-z])?$/i,
    "\\mathbb{R}",
  ],
  [
    /^all real(?:s| numbers)(?: [a-z])? except(?: for)? (?:[a-z] ?= ?)?(.+)$/i,
    "\\mathbb{R} \\setminus \\{$1\\}",
  ],
  [
    /^(?:(?:there (?:is|are) )?no (?:real )?(?:solutions?|roots?)(?: exists?)?|(?:the )?empty set)$/i,
    "\\{\\}",
  ],
  [/^(?:approximately|about|roughly|exactly|only|day|page|row|floor) (?=[-\d\\])/i, ""],
  [
    /^(?:for )?(?:all|any|every) (?:(?:positive )?integers? |real (?:numbers? )?)?(?=[a-z] ?(?:[<>≤≥]|\\[lg]e))/i,
    "",
  ],
  [/^(?:negative|minus) (?=\d)/i, "-"],
  [/^(\d+) to (\d+)$/, "[$1, $2]"],
  [/^(\d+) out of (\d+)$/, "$1/$2"],
];

export const hasQualifier = (text: string): boolean =>
  /\\in|\\forall|for |where |with /.test(text) && asProse(text).search(QUALIFIER) >= 0;

/** An answer whose words only name its values or say where its letters range, as a formula. */
export function withoutWording(text: string): string {
  const prose = asProse(text);
  const number = numberInWords(prose);
  if (number !== null) return number;
  const parts = (prose.match(PART_NUMBER)?.length ?? 0) > 1 ? prose.replace(PART_NUMBER, ", ") : prose;
  const bare = PHRASES.reduce(
    (rest, [phrase, formula]) => rest.replace(phrase, formula),
    hasQualifier(text) ? parts.replace(QUALIFIER, "") : parts,
  );
  return bare
    .replace(/,? respectively$/, "")
    .replace(LABEL, (all, joint: string, label: string) =>
      CHANGES_MEANING.test(label) || !/[a-z]{3}/.test(label) ? all : `${joint}\\text{${nameOf(label)}} = `,
    );
}

const nameOf = (label: string): string =>
  /\b(?:max|largest|greatest)/i.test(label)
    ? "maximum"
    : /\b(?:min(?:imum|imal)?\b|smallest)/i.test(label)
      ? "minimum"
      : label.replace(/\W/g, "");

const GAP = String.raw`(?:\s|~|\\[,;:! ])`;
const UPRIGHT_UNIT = new RegExp(
  String.raw`(?<=[\d}])(?:(?:${GAP}|/|\\cdot){0,4}\\(?:mathrm|text)\{(?:[^{}]|\{[-\d]+\}){1,40}\}(?:\^\{?-?\d\}?)?){1,4}$`,
);
const PLAIN_UNIT =
  /(?<=[\d}]) [msghLJNWVAKCTFΩ](?:\/[a-zA-Z]{1,3}(?:\^\d)?)?$|(?<=\d ?(?:°|\^\{?\\circ\}?)) ?(?:\\(?:text|mathrm)\{ ?[CF]\}|[CF])$|(?<=\d) ?\p{sc=Han}{1,4}$/u;

/** Without a unit or a base that the reader would take for a part of the value. */
export function withoutUnit(text: string): string {
  if (text.length > 200) return text;
  return text
    .replace(UPRIGHT_UNIT, (unit) => (isUnit(unit) ? "" : unit))
    .replace(PLAIN_UNIT, (unit) => (/[万亿千百以多]/.test(unit) ? unit : ""))
    .replace(/^(\d+)_(?:\d|\{\d+\})$/, "$1");
}

function isUnit(written: string): boolean {
  const words = written.replace(/\\[a-z]+/g, " ").match(/\p{L}+/gu) ?? [];
  // "million" and "dozen" are known as measures, but change the value.
  return words.length > 0 && words.every((word) => !/^(?:unitless|)$/.test(measureOf(word)?.kind ?? ""));
}
