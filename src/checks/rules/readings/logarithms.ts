import { Equation } from "../../algebra/equation";
import { type Expression, literal, operation, rewritten } from "../../math/expression";
import { agree, type Rule, tex } from "../rule";

const BASES = [String(Math.E), "2", "10"];

const inBase = (base: string, expression: Expression): Expression =>
  rewritten(expression, (part) =>
    part.kind === "operation" && part.name === "log" && part.operands.length === 1
      ? base === BASES[0]
        ? operation("ln", part.operands[0])
        : operation("log", part.operands[0], literal(base))
      : part.kind === "symbol" && part.name === "e"
        ? operation("exp", literal("1"))
        : part,
  );

/** A bare "log" may be to the base e, 2 or 10, and the letter e may be the number. */
export const logarithmBases: Rule = {
  name: "logarithm-bases",
  applies({ link, statement, premises = [], isApart }) {
    const texts = [link, ...premises].flatMap((pair) =>
      pair ? [...pair.left.tokens, ...pair.right.tokens] : [],
    );
    if (!link || !texts.some(({ text }) => text === "log" || text === "e")) return false;
    return BASES.some((base) => {
      if (!statement)
        return (
          isApart && agree(inBase(base, link.left.expression), inBase(base, link.right.expression), link)
        );
      const [claim, ...givens] = [statement, ...premises].map(
        ({ equation: { left, right } }) => new Equation(inBase(base, left), inBase(base, right)),
      );
      return claim.isIdentity || givens.some((given) => claim.agreesWith(given));
    });
  },
  valid: [tex`$\log 8 = 3$`, tex`$L = \log(2\exp(x)) = \log 2 + x$`, tex`$\log x = 5$, so $x = 32$.`],
  invalid: [tex`$\log 8 = 4$`, tex`$L = \log(2x) = \log 2 + x$`],
};
