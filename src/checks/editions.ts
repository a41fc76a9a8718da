import { RULES, SECOND_EDITION_RULES } from "./rules";
import { FIRST_EDITION_RULES } from "./rules/first-edition";
import type { Rule } from "./rules/rule";

/**
 * One way of checking. A model's features count what the checks found, so a model keeps its scores only while
 * it is given the edition that it was trained on. People are always shown the current one.
 */
export interface Edition {
  /** Whatever changes how a text is read asks this: `edition.number >= 2` reads decimal commas. */
  number: number;
  rules: readonly Rule[];
}

/** One that has been released never changes, and test/unit/release/features.test.ts holds it to that. */
const EDITIONS: readonly Edition[] = [
  { number: 1, rules: FIRST_EDITION_RULES },
  { number: 2, rules: SECOND_EDITION_RULES },
  { number: 3, rules: RULES },
];

export const CURRENT_EDITION = EDITIONS.at(-1)!;

export const editionNumbered = (number: number): Edition | undefined =>
  EDITIONS.find((edition) => edition.number === number);
