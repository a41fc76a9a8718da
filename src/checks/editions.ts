import { RULES } from "./rules";
import { FIRST_EDITION_RULES } from "./rules/first-edition";
import type { Rule } from "./rules/rule";

/**
 * One way of checking. A model's features count what the checks found, so a model keeps its scores only while
 * it is given the edition that it was trained on. People are always shown the current one.
 */
export interface Edition {
  rules: readonly Rule[];
  /** Whether it reads what the first did not, such as decimal commas. Whatever is added to the reading asks this. */
  readsMore: boolean;
}

export const CURRENT_EDITION: Edition = { rules: RULES, readsMore: true };
export const FIRST_EDITION: Edition = { rules: FIRST_EDITION_RULES, readsMore: false };
