import { evaluate, nearlyEqual } from "../../math/evaluate";
import { isStated } from "../../math/expression";
import { parse } from "../../math/parse";
import { numbersIn, type Token } from "../../math/vocabulary";
import { spoken } from "../../text/runs";
import { onNumbers, type Rule } from "../rule";

const MAX_TOKENS = 80;

const valueOf = (tokens: Token[]): number => {
  const expression = parse(tokens);
  return expression ? evaluate(expression) : NaN;
};

/** The ways to cut a side in two at one of its signs. */
function cutsOf(tokens: Token[]): { head: Token[]; sign: Token; tail: Token[] }[] {
  return tokens
    .slice(0, MAX_TOKENS)
    .flatMap((sign, at) =>
      at > 0 && "+-*/÷".includes(sign.text)
        ? { head: tokens.slice(0, at), sign, tail: tokens.slice(at + 1) }
        : [],
    );
}

/** One who thinks aloud may copy out only the part to be done first. */
export const firstPartOnly: Rule = {
  name: "first-part-only",
  applies: onNumbers(({ left, right, chain, position }) => {
    const goesOn = position + 1 < chain.signs.length;
    if (!goesOn || isStated(right.expression) || right.tokens[0].region) return false;
    const [whole, part] = [left, right].map(({ tokens }) => numbersIn(tokens));
    return part.length < whole.length && part.every((number) => whole.includes(number));
  }),
  valid: ["1 + 188 + 98 = 1 + 188 = 189, 189 + 98 = 287", "121*(700 + 69) = 121*700=84,700; 121*69=8,349"],
  invalid: ["1 + 188 + 98 = 1 + 188 + 89 = 278"],
};

/** An equals sign may give the value of the last term alone, and the sum go on from there. */
export const lastTermOnly: Rule = {
  name: "last-term-only",
  applies: onNumbers(({ left, right, chain, position }) => {
    if (right.tokens[0].region || chain.signs.length < 2) return false;
    const rights = [right.tokens, ...cutsOf(right.tokens).map(({ head }) => head)].map(valueOf);
    const isLast = (tail: Token[]): boolean =>
      numbersIn(tail).length > 1 && rights.some((value) => nearlyEqual(valueOf(tail), value));
    // In "2 + 3 × 4 = 12 + 3" the other terms are carried over, if wrongly.
    const goesOn = (head: Token[]): boolean =>
      !spoken(right.tokens).includes(spoken(head)) && (position > 0 || chain.signs.length > 2);
    if (
      cutsOf(left.tokens).some(
        ({ head, sign, tail }) => "+-".includes(sign.text) && isLast(tail) && goesOn(head),
      )
    )
      return true;
    // "(500 + 56)² = 250000 + 2 × 500 × 56 = 56000 + …": the side is not yet complete.
    const next = chain.sides[position + 2];
    const nextStarts = next ? cutsOf(next.tokens).map(({ head }) => valueOf(head)) : [];
    return cutsOf(right.tokens).some(
      ({ sign, tail }) =>
        sign.text === "+" &&
        numbersIn(tail).length > 1 &&
        nextStarts.some((value) => nearlyEqual(valueOf(tail), value)),
    );
  }),
  valid: ["(300+28)^2 = 90,000 + 2*300*28=16,800 + 784"],
  invalid: ["S = 2 + 3 × 4 = 12"],
};

/** Where line breaks were lost, a list's dash joins the end of one claim to the start of the next. */
export const listRunTogether: Rule = {
  name: "list-run-together",
  applies: onNumbers(({ left, right, chain, position }) => {
    const before = chain.sides[position - 1];
    const after = chain.sides[position + 2];
    const joins = (earlier: number, tokens: Token[], later: number): boolean =>
      cutsOf(tokens).some(
        ({ head, sign, tail }) =>
          sign.text === "-" &&
          sign.spaced &&
          nearlyEqual(valueOf(head), earlier) &&
          nearlyEqual(valueOf(tail), later),
      );
    return Boolean(
      (before && joins(before.value, left.tokens, right.value)) ||
      (after && joins(left.value, right.tokens, after.value)),
    );
  }),
  valid: ["The totals: 2 + 3 = 5 - 4 + 4 = 8"],
  invalid: ["The totals: 2 + 3 = 5 - 4 + 4 = 9"],
};

/** In the middle of a sentence, an equals sign may only say what the term before it comes to. */
export const termExplained: Rule = {
  name: "term-explained",
  applies: onNumbers(({ left, right, chain, position }) => {
    const goesOn =
      /^(?:is|which)/.test(chain.signs[position + 1] ?? "") || /^(?:is|gives|leaves)\b/.test(chain.trail);
    return (
      goesOn &&
      cutsOf(left.tokens).some(
        ({ tail }) => numbersIn(tail).length > 1 && nearlyEqual(valueOf(tail), right.value),
      )
    );
  }),
  valid: ["1000 divided by 2^9=512 is 1 with remainder 488."],
  invalid: ["1000 / 2^3 = 120 is the share."],
};
