import type { Span } from "../../solution/types";
import { evaluate } from "../math/evaluate";
import { type Expression, unknownsOf } from "../math/expression";
import { lex } from "../math/lex";
import { parse } from "../math/parse";
import type { Token } from "../math/vocabulary";
import { resolveBrackets } from "./brackets";
import { findRuns, type Run } from "./runs";

/** One expression of a chain. */
export interface Side extends Span {
  step: number;
  tokens: Token[];
  expression: Expression;
  unknowns: Set<string>;
  /** NaN unless it is a number. */
  value: number;
  /** The words that stand by its numbers. */
  units: string[];
  /** From a closing "(mod 7)". */
  modulus: Expression | null;
}

/** `a = b ≤ c`, or a lone expression. A side that cannot be read, or may be part of something larger, is null. */
export interface Chain extends Span {
  step: number;
  sides: (Side | null)[];
  /** `signs[n]` stands between `sides[n]` and `sides[n + 1]`. "is" and "which is" are equals signs in words. */
  signs: string[];
  /** What is written since the formula before, as lower-case words and marks between spaces. */
  lead: string;
  /** The words straight after it. */
  trail: string;
  /** Whether it starts with a sign, and took its first side from the chain before. */
  continues: boolean;
  /** The words that stand for its first side, as in "Total cost = …". */
  label: string;

  /** The tokens of each side. */
  parts: Token[][];
}

export interface ReadText {
  text: string;
  tokens: Token[];
  chains: Chain[];
}

/** Words that make what follows them only a part of the quantity: "half of 6 + 2". */
const OPERATES_ON_NEXT =
  /(?:(?:half|third|quarter|fourth|fifth|tenth|percent|root|square|cube|digits?|remainder|factorial|average|mean|reciprocal|inverse|floor|ceiling|part|log|logarithm|sine|cosine|tangent|power|absolute value|out|multiple|factors?|divisors?|%)s? of|twice|thrice|double|triple|half|than|times|plus|minus|(?:divided|multiplied|increased|decreased|divisible) by|over|added to|subtracted from|negative|sqrt|log|ln|sin|cos|tan|choose|base|\bx)(?: the| a)?$|^of$/;
/** Words that make what comes before them only a part of the quantity: "2 remainder 1". */
const OPERATES_ON_LAST =
  /^(?:times|plus|minus|divided|multiplied|over|squared|cubed|raised|factorial|choose|r|rem|(?:with )?(?:a )?remainder|(?:more|less|fewer|greater) than|to the|and a (?:half|third|quarter)|(?:in )?base|halves|thirds?|fourths?|fifths?|tenths?|hundredths?|out of|st|nd|rd|th)\b/;
/** No step of real reasoning comes near this; the rest of a longer one goes unchecked. */
const MAX_LENGTH = 20_000;

/** Reads the formulas of each text. A text's `step` is its index less one, so the problem comes first as −1. */
export function readTexts(texts: string[]): ReadText[] {
  let previous: Chain | undefined;
  return texts.map((text, index) => {
    const tokens = resolveBrackets(
      lex(text.length > MAX_LENGTH ? text.slice(0, text.lastIndexOf("\n", MAX_LENGTH) + 1) : text),
    );
    const runs = findRuns(tokens);
    if (index === 1) previous = undefined;
    const chains = runs.map(
      (run, at) =>
        (previous = chainOf(run, index - 1, at > 0 ? runs[at - 1] : undefined, runs.at(at + 1), previous)),
    );
    return { text, tokens, chains };
  });
}

export function spoken(tokens: Token[]): string {
  let text = tokens.length > 0 ? tokens[0].text : "";
  for (let at = 1; at < tokens.length; at++) text += ` ${tokens[at].text}`;
  return text;
}

function chainOf(
  run: Run,
  step: number,
  before: Run | undefined,
  after: Run | undefined,
  previous: Chain | undefined,
): Chain {
  const parts: Token[][] = [[]];
  const signs: string[] = [];
  let depth = 0;
  for (const token of run.tokens) {
    depth += token.kind === "open" ? 1 : token.kind === "close" ? -1 : 0;
    if (token.kind === "relation" && depth <= 0) {
      signs.push(token.text);
      parts.push([]);
    } else parts[parts.length - 1].push(token);
  }
  const sides = parts.map((part, at) => sideOf(part, step, at === parts.length - 1 ? run.trail : []));
  // A lone number or name, which most runs are, has no use for the clause before it.
  const clause =
    run.tokens.length > 1
      ? spoken(run.lead.slice(run.lead.findLastIndex(({ kind }) => kind === "break") + 1))
      : "";
  const trail = run.trail.length > 0 ? run.trail.join(" ") : "";
  const continues =
    parts[0].length === 0 && clause === "" && previous !== undefined && followsOn(run, previous);
  if (continues) sides[0] = previous.sides.at(-1)!;
  else if (isPartOfMore(run, clause, before)) sides[0] = null;
  if (OPERATES_ON_LAST.test(trail) || (after && goesOn(after))) sides[sides.length - 1] = null;
  const [start, end] = [run.tokens[0].start, run.tokens.at(-1)!.end];
  return {
    step,
    start,
    end,
    sides,
    signs,
    lead: spoken(run.lead),
    trail,
    continues,
    label: parts[0].length ? "" : clause,

    parts,
  };
}

const isInfix = ({ kind, text }: Token): boolean => kind === "operator" && !"|!%°".includes(text);

/** Whether a line that starts with a sign goes on from the chain before, and not from something unwritten. */
function followsOn({ lead }: Run, previous: Chain): boolean {
  if (lead.some(({ text }) => text === ")")) return false;
  const hasWords = lead.some(({ kind }) => kind === "word");
  return (
    !hasWords ||
    (previous.trail === "" && lead.length < 16 && /simplif|expand|combin|factor|distribut/.test(spoken(lead)))
  );
}

/** Whether the run's first side starts before the run does. */
function isPartOfMore(run: Run, clause: string, before: Run | undefined): boolean {
  const [first] = run.tokens;
  const opensRegion = first.region !== 0 && run.lead.at(-1)?.region !== first.region;
  if (isInfix(first) && (first.text !== "-" || (!opensRegion && clause !== ""))) return true;
  // A dash before a space is a bullet.
  if (first.text === "-" && !first.region && run.tokens[1]?.spaced) return true;
  if (run.tokens.length > 1 && OPERATES_ON_NEXT.test(clause.slice(-24))) return true;
  // "14, 400" and "+ . 84" are numbers with a stray space, and "1.000,50" has a decimal comma.
  const gap = before && run.lead.length === 1 ? before.tokens.at(-1)!.text + run.lead[0].text : "";
  const isOneNumber =
    /^\d{1,3},\d{3,}$|^[-+*/]\.\d+$/.test(gap + first.text) || (/\d,$/.test(gap) && !first.spaced);
  if (isOneNumber && !first.region) return true;
  // "pages 10-12" is a range.
  const isDashed = run.tokens[1]?.text === "-" && !run.tokens[1].spaced && !first.region;
  if (isDashed && /\b(?:from|pages|days|years|ages|chapters|rows|questions)$/.test(clause)) return true;
  const isSameClause = before !== undefined && run.lead.every(({ kind }) => kind === "word");
  if (!isSameClause || opensRegion) return false;
  // "5 + the cost of 3 × 4", and "1 hour 30 minutes + 15 minutes".
  return (
    (clause === "and" && run.tokens[1]?.text === "/") ||
    isInfix(before.tokens.at(-1)!) ||
    (run.lead.length <= 2 && !/^(?:and|or|so|is|then|because|since)\b/.test(clause))
  );
}

/** Whether a run carries on the last side of the one before: a long sum broken over lines, or "2 hours 30 minutes". */
function goesOn({ tokens, lead }: Run): boolean {
  const [first] = tokens;
  if (lead.every(({ text }) => text === "\n" || text === ";")) {
    return isInfix(first) && (first.text !== "-" || !tokens.some(({ kind }) => kind === "relation"));
  }
  const isCompound =
    /^(?:(?:hours?|minutes?|feet|foot|ft|pounds?|years?|weeks?|days?|dollars?)(?: ,)?(?: and)?|and|of)$/.test(
      spoken(lead.slice(0, 4)),
    );
  return (
    isCompound &&
    (first.kind === "number" || first.text === "frac") &&
    !tokens.some(({ kind }) => kind === "relation")
  );
}

export function sideOf(part: Token[], step: number, trail: string[]): Side | null {
  let tokens = part.filter(({ kind }) => kind !== "word");
  const units = trail.slice(0, 3);
  if (tokens.length < part.length)
    units.unshift(...part.filter(({ kind }) => kind === "word").map(({ text }) => text));
  const mod = tokens.findLastIndex(
    ({ text }, at) => text === "pmod" || (text === "mod" && tokens[at - 1]?.text === "("),
  );
  const isBracketed = mod > 0 && tokens[mod].text === "mod";
  const modulus = mod > 0 ? parse(tokens.slice(mod + 1, isBracketed ? -1 : undefined)) : null;
  if (modulus) tokens = tokens.slice(0, isBracketed ? mod - 1 : mod);
  // In prose, "12 (3 × 4)" is as likely a number and its reason as a product.
  const hasAside = tokens.some(
    ({ text, spaced, region }, at) => text === "(" && spaced && !region && tokens[at - 1]?.kind === "number",
  );
  // In "15 j = 45j" the j is no unit, nor is the pt of "t + 4p + 4pt".
  const isSymbol = (letter: string): boolean =>
    tokens.some(({ kind, text }) => kind === "symbol" && text === letter);
  const hasLooseLetter =
    part.some(({ kind, text, region }) => kind === "word" && !region && /^[b-fi-kn-rt-z]$/.test(text)) ||
    units.some((word) => word.length === 2 && !tokens[0]?.region && [...word].every(isSymbol));
  const expression = hasAside || hasLooseLetter ? null : parse(tokens);
  if (!expression) return null;
  const unknowns = unknownsOf(expression);
  const value = unknowns.size === 0 ? evaluate(expression) : NaN;
  return {
    step,
    start: tokens[0].start,
    end: tokens.at(-1)!.end,
    tokens,
    expression,
    unknowns,
    value,
    units,
    modulus,
  };
}
