import type { Span } from "../../solution/types";

// An answer that is denied, bounded or hedged is extracted together with the words that do so. It is then shown as
// it was given, gets no vote for the bare value, and is refused by `hedgeIn`.

const OPENING = String.raw`(?:[\s*$:"(]|\\[([]|\\(?:boxed|fbox|text)\s?\{|\b(?:option|choice)\b){0,12}$`;
const CLOSING = String.raw`^(?:[ *$}")]|\\[)\]]){0,8}`;
const NUMBER = String.raw`\$?-?\d[\d,./]*`;
const ALTERNATIVE = String.raw`(?:[*$(]|\\\( ?|\\boxed\{){0,3}(?:-?\d(?:[\d,./]*\d)?|[A-J]\b)(?:[*$)}]|\\\)){0,3}`;
const UNSURE = "maybe|perhaps|possibly|probably|I guess|my guess is";
const BOUND =
  "at (?:least|most)|(?:no )?(?:more|less|fewer|greater|larger|smaller) than(?: or equal to)?|up to";

/** Each with the words of a problem that make it the natural way to answer. */
const BEFORE: [words: RegExp, unlessAsked?: RegExp][] = [
  [String.raw`(?:\b(?:not|never|cannot)|n['’]t)(?: (?:be|equal(?: to)?|exactly|actually|really))?|≠|\\neq?`],
  [
    String.raw`(?:\b(?:not|never|cannot)|n['’]t) [a-z]+`,
    /\bnot\b|n['’]t|\bun[a-z]+ed\b|\b(?:left|remain|fail|miss)/i,
  ],
  [
    String.raw`\b(?:${UNSURE})(?: (?:it|the answer|he|she|they))?(?: (?:is|be|has|have))?(?: about)?|\b(?:might|may) (?:be|have)`,
  ],
  [
    String.raw`(?:\bnot true that|n['’]t (?:think|believe)(?: that)?|\bnot sure (?:if|that|whether)|\bif) the answer is`,
  ],
  [String.raw`\b[a-z] ?(?:[<>≤≥]|\\[lg]eq?)|(?<![\d,.]|from )\d+(?: to |-(?=\d*$))|(?:\b\d+, ){2,20}`],
  [String.raw`\bcould (?:be|have)`, /\b(?:could|can|possible)\b/i],
  [
    String.raw`\b(?:${BOUND})`,
    /\b(?:least|most|m(?:in|ax)\w*|\w{3,}est|need\w*|must|can|enough|than|bound|up to)\b/i,
  ],
  [String.raw`\bbetween ${NUMBER} and|\b(?:is|be|has|have) (?:over|under|above|below)`],
  [String.raw`(?:${ALTERNATIVE}, ){0,20}(?:(?<![\w/.]|= ?)${ALTERNATIVE},? or (?:maybe |perhaps )?){1,20}`],
].map(([words, unlessAsked]) => [new RegExp(`(?:${words as string})${OPENING}`, "i"), unlessAsked as RegExp]);
const HEDGE_WORDS =
  /\b(?:not|never|cannot|may|might|could|maybe|perhaps|possibly|probably|guess|at|than|up|between|over|under|above|below|or|if)\b|n['’]t|[≠<>≤≥]|\\[ngl]e|\d(?:,| to|-)/i;

const AFTER = new RegExp(
  String.raw`${CLOSING}(?:(?:(?:, ?${ALTERNATIVE}){0,20}(?:,? \(?or(?: (?:${UNSURE}|else|it (?:is|could be|might be)))?|[,.]? \(?(?:but |or )?(?:${UNSURE}|it (?:could|might|may) (?:also )?be)) ${ALTERNATIVE}){1,20}(?! ?(?:%|\\%|[-+*/×=^]| ?percent))|\?| ?or (?:more|less|fewer|so)\b| ?is (?:wrong|incorrect|not (?:the answer|correct|right)))`,
);
const WITH_NOUN = /^( [a-z]+),? or (?:maybe |perhaps )?\$?\d[\d,.]*\1\b/;

/** "So he has 41 pens. So he has 42 pens.": one sentence again with nothing changed but its value. */
export function retoldAround(text: string, answer: Span): Span | null {
  const lines = text.slice(Math.max(0, answer.start - 400), answer.start).split(/(?<=[.!])\s+|\n+/);
  const [earlier = "", lead] = [lines.at(-2), lines.at(-1)!];
  const [rest] = text.slice(answer.end, answer.end + 200).split(/(?<=[.!])\s|\n/);
  const value = earlier.slice(lead.length, earlier.length - rest.length);
  const isRetold = /[a-z]{2}/.test(lead) && earlier === lead + value + rest && /^\d+$/.test(value);
  if (!isRetold || value === text.slice(answer.start, answer.end)) return null;
  return { start: text.lastIndexOf(earlier, answer.start - lead.length - 1), end: answer.end };
}

/** The answer with the words around it that deny, bound or hedge it; null if there are none. */
export function hedgeAround(text: string, answer: Span, problem: string): Span | null {
  const before = text
    .slice(Math.max(0, answer.start - 160), answer.start)
    .split(/\n\n|[.!?] /)
    .at(-1)!;
  const after = text.slice(answer.end, answer.end + 240);
  const isAsked = (words?: RegExp): boolean =>
    words !== undefined && (problem === "" ? false : words.test(problem.slice(-2000)));
  const opening = HEDGE_WORDS.test(before.slice(-60))
    ? BEFORE.map(([words, unlessAsked]) => (isAsked(unlessAsked) ? null : words.exec(before)?.[0])).find(
        Boolean,
      )
    : null;
  const closing =
    /\?|\b(?:or|is|be|maybe|perhaps|possibly|probably)\b/.test(after) &&
    (AFTER.exec(after) ?? WITH_NOUN.exec(after))?.[0];
  if (!opening && !closing) return null;
  // Whole boxes read better than halves.
  const box = /\\boxed\{$/.exec(before)?.[0] ?? "";
  return {
    start: answer.start - (opening || box).length,
    end: answer.end + (closing || (box && after[0] === "}" ? "}" : "")).length,
  };
}

const HEDGES = {
  hedged: new RegExp(
    String.raw`\b(?:${UNSURE}|(?:might|may|could) (?:also )?(?:be|have)|or so)\b|\(or |^(?:if the answer|either)\b|[\d}$*]\?$`,
    "i",
  ),
  denied:
    /^(?:(?:not|never|cannot|n['’]t|anything but)\b|≠|\\neq?\b).*(?:\d|\\boxed|\b[A-J]\b)|\bis (?:wrong|incorrect|not (?:the answer|correct|right))\}?$/is,
  "only a bound": new RegExp(
    String.raw`^(?:${BOUND}|between|(?:is|be|has|have) (?:over|under|above|below))\b.*\d|^(?:[<>≤≥]|\\[lg]eq?(?![a-z]))|\bor (?:more|less|fewer)$`,
    "is",
  ),
};

/** How an answer falls short of committing to a value; null if it does not. */
export function hedgeIn(answer: string): string | null {
  const text = answer.slice(0, 1000).replace(/\\text\{ ?|^\s+/g, "");
  return Object.entries(HEDGES).find(([, words]) => words.test(text))?.[0] ?? null;
}
