import { parse } from "../../math/parse";
import { agreesRounded } from "../../numbers/rounding";
import { onNumbers, type Rule, tex } from "../rule";

/** Either side may be meant in the casual way that `Reading` describes. */
export const casualSigns: Rule = {
  name: "casual-signs",
  applies: onNumbers(({ left, right, sign }) => {
    const [casualLeft, casualRight] = [left, right].map(
      (side) => parse(side.tokens, "casual") ?? side.expression,
    );
    return [
      [casualLeft, casualRight],
      [casualLeft, right.expression],
      [left.expression, casualRight],
    ].some(([a, b]) => agreesRounded(a, b, sign === "≈"));
  }),
  valid: ["6 / 1/2 = 12", tex`$\sin 30 = \frac12$`, tex`$\log 20 \approx 3.0$`],
  invalid: ["6 / 1/2 = 14", tex`$\sin 30 = \frac13$`],
};
