import type { Span } from "../solution/types";

/** A proved error. Spans are offsets into the step's text. */
export interface Finding {
  /** The kind of check, such as "arithmetic". */
  kind: string;
  /** The claim and its evidence: "17 × 24 is 408, not 418". */
  message: string;
  span: Span;
  /** The replacement that makes the claim true, where the right value is known. */
  fix?: { span: Span; text: string };
  /** The later step in which the writer mends it, or null. The checks leave it unset. */
  corrected_at?: number | null;
}

/** Something suspicious that proves nothing, such as a number from nowhere. */
export interface Hint {
  kind: string;
  message: string;
  span?: Span;
  /** Set for a claim that fails as we read it: the name of the rule that keeps it from being a finding. */
  doubt?: string;
}

/**
 * What the checks count in a step besides findings and hints. None of it proves anything.
 * The built-in model takes them in this order, so any change here needs a new version of its features.
 */
export const TALLIES = [
  "formulas",
  "unreadFormulas",
  // How equalities with unknowns were accounted for.
  "identities",
  "derived",
  "substituted",
  "newEquations",
  // Equalities that fail, where the text does not say enough for a finding.
  "looseRewrites",
  "doubtfulRewrites",
  "looseEquations",
  "looseValues",
  "looseSubstitutions",
  // An answer that is not the last value, and numbers that no formula yields.
  "answerElsewhere",
  "mentalNumbers",
  "newNumbers",
  "freshOperands",
  "droppedResults",
  "standIns",
  // A name given a new meaning; a false claim with a fair reading; a rounded result.
  "redefinitions",
  "excused",
  "rounded",
  "inequalities",
  "assertedValues",
  // Equations tried with the values that the solution ends with.
  "failsAnswer",
  "fitsAnswer",
] as const;
export type Tally = (typeof TALLIES)[number];

export const NO_TALLIES = Object.fromEntries(TALLIES.map((tally) => [tally, 0])) as Readonly<
  Record<Tally, number>
>;

export interface StepCheck {
  findings: Finding[];
  hints: Hint[];
  /** How many claims in the step were worked out and hold. */
  verified: number;
  /** What would be findings, had the writer not taken them back. Not shown or stored, unless the writer mends them. */
  retracted?: Finding[];
  /** For the built-in model to read; not shown or stored. */
  tallies?: Record<Tally, number>;
}
