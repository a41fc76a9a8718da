import { evaluate } from "../../math/evaluate";
import { type Expression, rewritten, uses } from "../../math/expression";
import { parse } from "../../math/parse";
import { agreesRounded } from "../../numbers/rounding";
import { onNumbers, type Rule, tex } from "../rule";

/** The casual reading takes every angle for degrees, and so would mark 90° a second time. */
const withOneDegreeSign = (part: Expression): Expression =>
  part.kind === "operation" && part.name === "°" && uses(part.operands[0], "°") ? part.operands[0] : part;

/** Either side may be meant in the casual way that `Reading` describes. */
export const casualSigns: Rule = {
  name: "casual-signs",
  applies: onNumbers(({ left, right, sign }, { edition }) => {
    const [casualLeft, casualRight] = [left, right].map(({ tokens, expression }) => {
      const casual = parse(tokens, "casual") ?? expression;
      return edition.number >= 2 ? rewritten(casual, withOneDegreeSign) : casual;
    });
    const isSame = evaluate(casualLeft) === left.value && evaluate(casualRight) === right.value;
    if (edition.number >= 2 && isSame) return false;
    return [
      [casualLeft, casualRight],
      [casualLeft, right.expression],
      [left.expression, casualRight],
    ].some(([a, b]) => agreesRounded(a, b, sign === "≈"));
  }),
  valid: ["6 / 1/2 = 12", tex`$\sin 30 = \frac12$`, tex`$\log 20 \approx 3.0$`],
  invalid: ["6 / 1/2 = 14", tex`$\sin 30 = \frac13$`, tex`$\cos 90^\circ = 1$`],
};
