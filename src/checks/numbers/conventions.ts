import { type Link, linksOf } from "../text/links";
import type { Worksheet } from "../worksheet";

/** What the whole solution says about how its numbers are meant. */
export interface Conventions {
  /** Moduli that it works in, which a line may leave unsaid. */
  moduli: number[];
  /** Number bases that it works in. */
  bases: number[];
  /** Whether the problem gives a familiar sign a meaning of its own. */
  redefinesSigns: boolean;
}

/** "If 2 + 3 = 10 and 7 + 2 = 63, …" */
function posesRiddle({ problem, edition }: Worksheet): boolean {
  const isFalseSum = ({ left, sign, right }: Link): boolean =>
    sign === "=" &&
    left.tokens.length === 3 &&
    left.units.length === 0 &&
    right.tokens.length === 1 &&
    Math.abs(left.value - right.value) >= 1;
  return edition.number >= 2 && problem.chains.flatMap(linksOf).filter(isFalseSum).length > 1;
}

export function conventionsOf(sheet: Worksheet): Conventions {
  const { problem, steps } = sheet;
  const text = [problem, ...steps].map((part) => part.text).join("\n");
  const numbers = (pattern: RegExp): number[] =>
    [...new Set([...text.matchAll(pattern)].map((match) => Number(match[1])))].slice(0, 20);
  const moduli = numbers(/mod(?:ulo)?[\s{}$\\(]{0,6}(\d+)/g);
  if (/(?:units?|last|ones)['’]? digit/.test(text)) moduli.push(10);
  const bases = /\blog/.test(text) ? [] : numbers(/(?:[Bb]ase[\s$\\(-]{1,4}|\d_\{?)(\d+)/g);
  if (/binary/i.test(text)) bases.push(2);
  if (/octal/i.test(text)) bases.push(8);
  const redefinesSigns =
    posesRiddle(sheet) ||
    (/[a-z] ?(?:\*|\\ast|\\times|\\cdot) ?[a-z]\W{0,4}=/.test(problem.text) &&
      /defin|operation/i.test(problem.text));
  return { moduli, bases, redefinesSigns };
}
