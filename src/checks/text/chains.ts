import type { Edition } from "../editions";
import type { Span } from "../../solution/types";
import { evaluate } from "../math/evaluate";
import { type Expression, unknownsOf } from "../math/expression";
import { lex } from "../math/lex";
import { MAX_TOKENS, parse } from "../math/parse";
import type { Token } from "../math/vocabulary";
import { COUNTS_OCCASIONS, OPERATES_ON_LAST } from "../words/operators";
import { resolveBrackets } from "./brackets";
import { followsOn, goesOn, isPartOfMore, startsAfresh } from "./edges";
import { findRuns, type Run, spoken } from "./runs";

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
  /** Those of them that stand within it. */
  words: Token[];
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

export const leadBeforeLabel = ({ lead, label }: Chain): string => lead.slice(0, lead.length - label.length);

export interface ReadText {
  text: string;
  tokens: Token[];
  chains: Chain[];
}

/** Reads the formulas of each text. A text's `step` is its index less one, so the problem comes first as −1. */
export function readTexts(texts: string[], edition: Edition): ReadText[] {
  let previous: Chain | undefined;
  return texts.map((text, index) => {
    const tokens = resolveBrackets(lex(text));
    const runs = findRuns(tokens);
    if (index === 1) previous = undefined;
    const chains = runs.map((run, at) => {
      const neighbours = { before: at > 0 ? runs[at - 1] : undefined, after: runs.at(at + 1), previous };
      return (previous = chainOf(run, index - 1, neighbours, edition));
    });
    return { text, tokens, chains };
  });
}

function chainOf(
  run: Run,
  step: number,
  { before, after, previous }: { before?: Run; after?: Run; previous?: Chain },
  edition: Edition,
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
    parts[0].length === 0 && clause === "" && previous !== undefined && followsOn(run, previous.trail);
  if (continues) sides[0] = previous.sides.at(-1)!;
  else if (isPartOfMore(run, clause, before) && !(edition.number >= 2 && startsAfresh(run, clause, before)))
    sides[0] = null;
  const isCount =
    edition.number >= 2 && COUNTS_OCCASIONS.test(trail) && after?.lead.length !== run.trail.length;
  if ((OPERATES_ON_LAST.test(trail) && !isCount) || (after && goesOn(after))) sides[sides.length - 1] = null;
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

export function sideOf(part: Token[], step: number, trail: string[]): Side | null {
  let tokens = part.filter(({ kind }) => kind !== "word");
  if (tokens.length > MAX_TOKENS) return null;
  const words = tokens.length < part.length ? part.filter(({ kind }) => kind === "word") : [];
  const units = [...words.map(({ text }) => text), ...trail.slice(0, 3)];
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
    words,
    modulus,
  };
}
