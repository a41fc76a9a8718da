import { MAX_TOKENS } from "../math/parse";
import { impliedLink } from "../text/restatements";
import { componentLinks } from "../text/tuples";
import { linksOf } from "../text/links";
import type { Worksheet } from "../worksheet";
import { checkComparison } from "./comparisons";
import { checkCongruence, modulusOf } from "./congruences";
import { checkEquality } from "./equalities";

/** Checks every equality, congruence and inequality whose two sides are numbers. */
export function checkArithmetic(sheet: Worksheet): void {
  sheet.chains.forEach((chain, at) => {
    if (chain.step < 0) return;
    sheet.tally(chain.step, chain.sides.includes(null) ? "unreadFormulas" : "formulas");
    if (chain.signs.length > 0 && chain.parts.some((part) => part.length > MAX_TOKENS))
      sheet.leaveUnchecked(chain.step, `a formula of over ${MAX_TOKENS} signs and numbers`);
    const implied = at > 0 && impliedLink(sheet.chains[at - 1], chain);
    const links = chain.signs.length > 0 ? linksOf(chain).concat(componentLinks(chain)) : [];
    for (const link of implied ? [implied, ...links] : links) {
      if (link.left.unknowns.size > 0 || link.right.unknowns.size > 0) continue;
      const modulus = modulusOf(link);
      if (modulus) checkCongruence(sheet, link, modulus);
      else if (!Number.isFinite(link.left.value + link.right.value)) continue;
      else if (["=", "is", "which is", "≈"].includes(link.sign)) checkEquality(sheet, link);
      else checkComparison(sheet, link);
    }
  });
}
