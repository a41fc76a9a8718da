import { impliedLink } from "../text/restatements";
import { componentLinks } from "../text/tuples";
import { linksOf, type Worksheet } from "../worksheet";
import { checkComparison } from "./comparisons";
import { checkCongruence, modulusOf } from "./congruences";
import { checkEquality } from "./equalities";
import type { Conventions } from "./excuses";

/** Checks every equality, congruence and inequality whose two sides are numbers. */
export function checkArithmetic(sheet: Worksheet): void {
  const conventions = conventionsOf(sheet);
  sheet.chains.forEach((chain, at) => {
    if (chain.step < 0) return;
    sheet.tally(chain.step, chain.sides.includes(null) ? "unreadFormulas" : "formulas");
    const implied = at > 0 && impliedLink(sheet.chains[at - 1], chain);
    const links = chain.signs.length > 0 ? linksOf(chain).concat(componentLinks(chain)) : [];
    for (const link of implied ? [implied, ...links] : links) {
      if (link.left.unknowns.size > 0 || link.right.unknowns.size > 0) continue;
      const modulus = modulusOf(link);
      if (modulus) checkCongruence(sheet, link, modulus);
      else if (!Number.isFinite(link.left.value + link.right.value)) continue;
      else if (["=", "is", "which is", "≈"].includes(link.sign)) checkEquality(sheet, link, conventions);
      else checkComparison(sheet, link);
    }
  });
}

function conventionsOf({ problem, steps }: Worksheet): Conventions {
  const text = [problem, ...steps].map((part) => part.text).join("\n");
  const numbers = (pattern: RegExp): number[] =>
    [...new Set([...text.matchAll(pattern)].map((match) => Number(match[1])))].slice(0, 20);
  const moduli = numbers(/mod(?:ulo)?[\s{}$\\(]{0,6}(\d+)/g);
  if (/(?:units?|last|ones)['’]? digit/.test(text)) moduli.push(10);
  const bases = /\blog/.test(text) ? [] : numbers(/(?:[Bb]ase[\s$\\(-]{1,4}|\d_\{?)(\d+)/g);
  if (/binary/i.test(text)) bases.push(2);
  if (/octal/i.test(text)) bases.push(8);
  const redefinesSigns =
    /[a-z] ?(?:\*|\\ast|\\times|\\cdot) ?[a-z]\W{0,4}=/.test(problem.text) &&
    /defin|operation/i.test(problem.text);
  return { moduli, bases, redefinesSigns };
}
