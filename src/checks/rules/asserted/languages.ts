import { contains, isStated } from "../../math/expression";
import { ENGLISH } from "../../words/english";
import { isCalculation, type Rule, tex } from "../rule";

const PLAIN_SIGNS = ["+", "-", "*", "/", "^", "neg", "%"];

/**
 * What unknowns may be, and where an equation comes from, is said in words that we read only in English. In a
 * language whose words for supposing and rejecting we lack too, only plain arithmetic is surely asserted.
 */
export const unreadLanguage: Rule = {
  name: "unread-language",
  doubt: "we cannot read what the words around it say",
  applies(claim, { language }) {
    if (language === ENGLISH) return false;
    const { link, statement } = claim;
    if (language) return statement !== undefined;
    const isPlain =
      !link ||
      !contains(
        link.left.expression,
        (part) => part.kind === "operation" && !isStated(part) && !PLAIN_SIGNS.includes(part.name),
      );
    return !(isCalculation(claim) && isPlain);
  },
  valid: [
    tex`由 $2x + 6 = 14$, $\Rightarrow 2x = 20$，所以得到结果。`,
    tex`したがって、$2 + 4 > 6$ となります。`,
  ],
  invalid: [
    "したがって、りんごは 2 + 4 = 7 個です。",
    "Kwa hiyo ana 3 × 4 = 13 ya machungwa, na ni mengi kwa watoto.",
  ],
};
