import type { Random } from "../../src/support/random";

/** What an exercise is written with. One kit keeps one notation throughout. */
export interface Kit {
  between(least: number, most: number): number;
  oneOf(...texts: string[]): string;
  /** A formula, given with * and ^, in this exercise's notation. */
  math(formula: string): string;
  fraction(top: number | string, bottom: number | string): string;
}

/** A problem, its steps and its answer. A step of "" is left out. */
export type Exercise = (kit: Kit) => [problem: string, steps: string[], answer: number | string];

export function createKit(random: Random): Kit {
  const between = (least: number, most: number): number => least + Math.floor(random() * (most - least + 1));
  const oneOf = (...texts: string[]): string => texts[between(0, texts.length - 1)];
  const [open, close] = oneOf("|", "|", "$|$", "\\(|\\)").split("|");
  const times = open ? oneOf("\\times", "\\cdot") : oneOf("×", "*");
  return {
    between,
    oneOf,
    math: (formula) => open + formula.replaceAll("*", times) + close,
    fraction: (top, bottom) => (open ? `\\frac{${top}}{${bottom}}` : `${top}/${bottom}`),
  };
}
