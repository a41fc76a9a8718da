import type { Statement } from "./algebra/statements";
import type { Link } from "./text/links";
import type { Finding } from "./types";

/** Something that a step says, and that is false as we read it. It becomes a finding only if no rule objects. */
export interface Claim {
  step: number;
  /** What it would be reported as. */
  finding: Finding;
  /** The words before it, as in a chain's `lead`. */
  lead: string;
  /** The two sides that it compares; none for a claim in words. */
  link?: Link;
  /** The same, where it has unknowns. */
  statement?: Statement;
  /** The earlier statements that it goes against. */
  premises?: Statement[];
  /** Set for a derivation, which must be made rightly even under a supposition. */
  isInference?: boolean;
  /** Set for an equality of two numbers that are far enough apart for floating point to tell. */
  isApart?: boolean;
}
