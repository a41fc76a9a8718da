import type { Claim } from "../claim";
import { evaluate } from "../math/evaluate";
import { type Expression, isStated } from "../math/expression";
import { agreesRounded } from "../numbers/rounding";
import type { Side } from "../text/chains";
import type { Link } from "../text/links";
import type { Place } from "../text/surroundings";
import type { Worksheet } from "../worksheet";

/** One step, several, or several with their problem. */
export type Example = string | string[] | { problem: string; steps: string[] };

/** A reason why a claim that fails as we read it is not proved wrong. */
export interface Rule {
  name: string;
  /** Why it is only a doubt, as the user is told. A rule without it lets the claim go in silence. */
  doubt?: string;
  /** Set where the writer takes the claim back, which may be the start of mending it. */
  takesBack?: boolean;
  applies(claim: Claim, sheet: Worksheet): boolean;
  /** The tests hold the rule to both: it stops a finding in each of `valid`, and each of `invalid` is proved wrong. */
  valid: Example[];
  invalid: Example[];
}

/** For the examples. */
export const tex = String.raw;

/** A rule's test that concerns only an equality between two numbers. */
export const onNumbers =
  (test: (link: Link, sheet: Worksheet) => boolean): Rule["applies"] =>
  ({ link, isApart }, sheet) =>
    Boolean(isApart && link && test(link, sheet));

/** The sides of a claim and of its premises: all that had to be read rightly. */
export function sidesOf({ link, premises = [] }: Claim): Side[] {
  // A statement's right side may be what a longer one was worked out to.
  return (link ? [link, ...premises] : []).flatMap(({ left, right }) => [left, right]);
}

export const placeOf = ({ step, finding }: Claim): Place => ({
  step,
  ...finding.span,
});

/** Whether it works something out and states the result, as "17 × 24 = 408" does. */
export const isCalculation = ({ link, finding }: Claim): boolean =>
  finding.kind === "arithmetic" &&
  (!link || (!isStated(link.left.expression) && isStated(link.right.expression)));

/** Whether two readings of a link's sides agree, as far as either may have been rounded. */
export function agree(left: Expression, right: Expression, { sign }: Link): boolean {
  if (!Number.isFinite(evaluate(left) + evaluate(right))) return false;
  return isStated(left) ? agreesRounded(right, left, sign === "≈") : agreesRounded(left, right, sign === "≈");
}
