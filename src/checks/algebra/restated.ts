import { contains, sizeOf } from "../math/expression";
import { type Chain, leadBeforeLabel } from "../text/chains";
import type { Link } from "../text/links";
import { impliedLink, workedLink } from "../text/restatements";
import { sentenceAround } from "../text/surroundings";
import { REWRITES } from "../words/cues";
import { DERIVING } from "../words/deriving";
import type { Worksheet } from "../worksheet";
import { showUnequal } from "./evidence";
import { NOT_FREE } from "./rewrites";
import { allEquations, claimOf, isSameSet, statementOf } from "./statements";

/** With these alone, an expression is rewritten exactly. A sine or a root may be expanded in a series. */
const PLAIN_SIGNS = ["+", "-", "*", "/", "^", "neg"];
/** They change the value, and not only the way it is written. */
const OPERATES = /^(?:divi|multipl|add|subtract|squar|cub|rais|tak)/;

/** Refutes an expression that is offered as the one before it, simplified, though no equals sign says so. */
export function checkRestated(sheet: Worksheet): void {
  if (sheet.edition.number < 2) return;
  sheet.chains.forEach((chain, order) => {
    const previous = sheet.chains[order - 1] as Chain | undefined;
    const link = previous && (impliedLink(previous, chain) ?? workedLink(previous, chain));
    if (!link || !isBetweenPlainExpressions(link) || !isOnlyRewritten(sheet, previous, chain)) return;
    // What grows by being simplified was only a part of the expression that is meant.
    if (
      /simplif|reduc|cancel/.test(chain.lead) &&
      !/expan|distribut/.test(chain.lead) &&
      sizeOf(link.right.expression) > sizeOf(link.left.expression)
    )
      return;
    // Whatever is known of the unknowns may have been used.
    const isConstrained = sheet
      .once(allEquations)
      .some(
        (fact) =>
          fact.order < order &&
          [...fact.equation.unknowns].some((name) => link.left.unknowns.has(name)) &&
          !fact.equation.isIdentity,
      );
    if (isConstrained) return;
    const statement = statementOf(link, order);
    const point = statement.equation.counterexample;
    if (point) sheet.challenge(claimOf(statement, "algebra", showUnequal(statement.equation, point)));
  });
}

function isBetweenPlainExpressions({ left, sign, right, chain }: Link): boolean {
  // A name that is an unknown makes both lines equations, which are checked as such.
  if (sign !== "=" || (chain.signs.length > 0 && chain.sides[0])) return false;
  return (
    left.unknowns.size > 0 &&
    isSameSet(left.unknowns, right.unknowns) &&
    ![...left.unknowns].some((name) => NOT_FREE.test(name)) &&
    ![left, right].some(({ expression }) =>
      contains(expression, (part) => part.kind === "operation" && !PLAIN_SIGNS.includes(part.name)),
    )
  );
}

/** Whether the words around the two say that the first is rewritten, and nothing else. */
function isOnlyRewritten(sheet: Worksheet, previous: Chain, chain: Chain): boolean {
  const [before] = sentenceAround(sheet, previous);
  const between = leadBeforeLabel(chain);
  // What is said before a formula that is named or set apart is how it came about.
  const isSetApart = previous.label !== "" || /[\n:]$/.test(previous.lead) || previous.step !== chain.step;
  const words = `${isSetApart ? "" : before} ${between}`.match(/\p{L}[\p{L}'-]*/gu) ?? [];
  return (
    REWRITES.test(`${before} ${between}`) &&
    [chain.label, ""].includes(chain.trail) &&
    words.every((word) => DERIVING.has(word) && !OPERATES.test(word))
  );
}
