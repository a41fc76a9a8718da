import { evaluate, nearlyEqual } from "../../math/evaluate";
import { parse } from "../../math/parse";
import type { Token } from "../../math/vocabulary";
import { agree, onNumbers, type Rule } from "../rule";

const MAX_TOKENS = 60;

const bracketed = (tokens: Token[]): Token[] =>
  tokens.length === 0
    ? []
    : [{ ...tokens[0], kind: "open", text: "(" }, ...tokens, { ...tokens[0], kind: "close", text: ")" }];

/** The ways in which a fraction bar, a root's bar or a raised exponent may have reached further than one line shows. */
function widened(tokens: Token[]): Token[][] {
  return tokens.slice(0, MAX_TOKENS).flatMap(({ text }, at): Token[][] => {
    const [head, sign, tail] = [tokens.slice(0, at), tokens[at], tokens.slice(at + 1)];
    const isSum = [...head, ...tail].some((token) => token.text === "+" || token.text === "-");
    if (text === "/" && isSum)
      return [
        [...bracketed(head), sign, ...tail],
        [...bracketed(head), sign, ...bracketed(tail)],
        [...head, sign, ...bracketed(tail)],
      ];
    if (text === "^" && tail[1]?.text === "/")
      return [[...head, sign, ...bracketed(tail.slice(0, 3)), ...tail.slice(3)]];
    return text === "sqrt" && tail[0]?.kind === "number" ? [[...head, sign, ...bracketed(tail)]] : [];
  });
}

/** What was written by hand or copied from a page may have lost the brackets that its layout stood for. */
export const lostBrackets: Rule = {
  name: "lost-brackets",
  doubt: "it holds with brackets put in",
  applies: onNumbers((link) =>
    widened(link.left.tokens).some((tokens) => {
      const reading = parse(tokens);
      return (
        reading !== null &&
        nearlyEqual(evaluate(reading), link.right.value, 0.005) &&
        agree(reading, link.right.expression, link)
      );
    }),
  ),
  valid: ["Mean = 4 + 6 + 8 / 3 = 6", "slope = 5 - 1 / 3 - 1 = 2", "16^1/2 = 4", "√16+9 = 5"],
  invalid: ["3 + 4 × 2 = 14", "4 + 6 + 8 / 2 = 12"],
};
