import { wordSet } from "../../support/phrases";

const VERBS = `add adding subtract subtracting multiply multiplying multiplied divide dividing divided cross
  cross-multiply cross-multiplying cross-multiplication multiplication division simplify simplifying simplifies
  simplified simplification expand expanding expands expanded distribute distributing combine combining combined
  collect collecting group grouping factor factoring factors factored factorize factorizing factorise factorising
  rearrange rearranging rearranges rearranged rearrangement rewrite rewriting rewritten write written move moving
  bring bringing isolate isolating solve solving solved clear clearing eliminate eliminating cancel cancelling
  canceling reduce reducing reduces square squaring cube cubing take taking complete completing raise raising
  calculate calculating compute computing evaluate evaluating perform performing continue continuing express
  do doing look notice note apply applying getting obtaining leaving flip flipping reverse reversing remembering rationalize rationalizing`;

const OBJECTS = `equation inequality expression side sides both each left right hand left-hand right-hand term terms
  like similar constant constants fraction fractions denominator denominators parentheses brackets bracket common
  root roots perfect squares binomial binomials quadratic polynomial cubic linear form standard formula value values variable solution solutions power
  reciprocal everything all one entire whole sign distributive property step result number coefficient decimal`;

const RESULTS = `get gets give gives giving obtain yield yields yielding have find see becomes become leads leaves
  produces results implies means arrive equivalent equivalently so thus therefore hence finally follows following
  determine`;

const GLUE = `the a an this that these it its which we i us me you can will be is are to of by from on in into for at
  as with and or out through throughout together up down over further now next then i'll we'll let's let lets need rid again just simply above our inside involving containing
  itself off away`;

/** They count steps, but may also pick out another equation. */
export const ORDINALS = wordSet("first second third fourth fifth sixth seventh eighth ninth tenth");

/**
 * All that may be said between an equation and one that is drawn from it alone. Any other word may bring in
 * something that we have not read: "the new ratio becomes", "in both scenarios".
 */
export const DERIVING = wordSet(VERBS, OBJECTS, RESULTS, GLUE, ...ORDINALS);
