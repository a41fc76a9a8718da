import { IS_THE_ANSWER } from "./closing";

// The answers that a writer proposes on the way, hedged or not.

const NUMBER = String.raw`-?\d+(?:,\d{3})*(?:\.\d+)?(?:\/\d+)?`;
const FORMULA = String.raw`\\\((?:(?!\\\))[^\n]){1,80}\\\)|\$[^$\n]{1,80}\$`;
/** What follows a value that is a result, and not the start of more reasoning. */
export const SETTLED = String.raw`(?!\s*(?:[-+*/×·^=(√!]|\\(?:times|cdot|sqrt|pi|div|frac)|[.,]?\d)|[a-zπ])`;
/** A value, or a short sum that ends in one: "m + n = 25 + 8 = 33". */
const VALUE = String.raw`(?:\*\*)?(${FORMULA}|(?:[^=\n.,;?]{1,40}=\s*){0,3}${NUMBER}${SETTLED}|\(?[A-J]\)?(?![\w'’ ]))`;
const HEDGES = String.raw`(?:(?:indeed|just|simply|still|likely|probably|actually|approximately|about|then|also)\s+)*`;
const ANNOUNCED = new RegExp(
  String.raw`(?:\b[Aa]nswer(?: (?:here|then))?(?: (?:is|(?:would|should|must|might|will|could|may) be|seems to be|remains)\b:?|\**\s*[:=]\**|(?= \w+ ?=| \d))|答案(?:应该|可能|就)?[是为][:：]?)\s*${HEDGES}${VALUE}`,
  "g",
);
const CALLED_ANSWER = new RegExp(String.raw`(?<![\w./^])(${FORMULA}|${NUMBER})${IS_THE_ANSWER}`, "g");
const BOXED = /\\boxed\s*\{((?:[^{}]|\{(?:[^{}]|\{[^{}]{0,80}\}){0,80}\}){1,120})\}/g;
/** In these, an answer is supposed or quoted, and not proposed. */
const SUPPOSED = /\b(?:if|whether|suppose|assum(?:e|ing)|e\.g\.|for example|not|unless)\b[^.,;\n]{0,50}$/i;
const ASKED =
  /\b(?:find|compute|what is|determine|calculate)(?: the value of)? \$?(?:\\\()?\s*([a-z](?:\s*[-+]?\s*[a-z]){1,3})\s*[.?]?\s*(?:\$|\\\))/gi;

/** "Find m + n" makes "m + n = 33" an answer. */
export function askedFor(problem: string): RegExp[] {
  const name = [...problem.slice(-300).matchAll(ASKED)].at(-1)?.[1].replace(/\s/g, "");
  if (!name) return [];
  const spaced = [...name].map((sign) => sign.replace("+", "\\+")).join(" ?");
  const value = String.raw`((?:[\d\s+*×-]{1,40}=\s*){0,2}${NUMBER}${SETTLED})`;
  return [
    new RegExp(
      String.raw`(?<![\w+*^/-] ?[+*/-] ?|\w)${spaced} ?(?:\\\)|\$)? ?(?:=|is|would be) ?(?:\\\(|\$)? ?${value}`,
      "g",
    ),
  ];
}

/** In the order of the step. `asked` is what `askedFor` gives for the problem. */
export function proposedAnswers(step: string, asked: RegExp[]): string[] {
  return [BOXED, ANNOUNCED, ...(step.includes(" answer") ? [CALLED_ANSWER] : []), ...asked]
    .flatMap((pattern) => [...step.matchAll(pattern)])
    .filter(({ index }) => !SUPPOSED.test(step.slice(Math.max(0, index - 70), index)))
    .sort((a, b) => a.index - b.index)
    .map(([, value]) =>
      value
        .replace(/^(?:\\\(|\$)|(?:\\\)|\$)$/g, "")
        .split("=")
        .at(-1)!
        .trim(),
    )
    .filter((value) => /\d|^\(?[A-J]\)?$|\\(?:pi|text|infty)/.test(value) && !value.includes("\\boxed"));
}
