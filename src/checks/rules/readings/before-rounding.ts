import { rewritten, uses } from "../../math/expression";
import { agreesRounded } from "../../numbers/rounding";
import { onNumbers, type Rule } from "../rule";

/** A value may be shown on its way to being rounded. */
export const beforeRounding: Rule = {
  name: "before-rounding",
  applies: onNumbers(({ left, right }) => {
    if (!uses(left.expression, "floor", "ceil") || Number.isInteger(right.value)) return false;
    const bare = rewritten(left.expression, (part) =>
      part.kind === "operation" && (part.name === "floor" || part.name === "ceil") ? part.operands[0] : part,
    );
    return agreesRounded(bare, right.expression, false);
  }),
  valid: ["floor(2024/5) = 404.8, so there are 404."],
  invalid: ["floor(2024/5) = 406"],
};
