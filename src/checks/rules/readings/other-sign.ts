import { uses } from "../../math/expression";
import { parse } from "../../math/parse";
import { agreesRounded } from "../../numbers/rounding";
import { onNumbers, type Rule, tex } from "../rule";

/** The upper sign of one ± may go with the lower of the next. */
export const otherSign: Rule = {
  name: "other-sign",
  applies: onNumbers(({ left, right }) => {
    if (!uses(right.expression, "±")) return false;
    const lower = parse(right.tokens.map((token) => (token.text === "±" ? { ...token, text: "-" } : token)));
    return lower !== null && agreesRounded(left.expression, lower, false);
  }),
  valid: [tex`$\frac{4 \pm 2\sqrt{3}}{-2} = -2 \pm \sqrt{3}$`],
  invalid: [tex`$\frac{4 \pm 2\sqrt{3}}{-2} = 2 \pm \sqrt{3}$`],
};
