import { anyOf, pattern } from "../../support/phrases";

// What the English words before a formula say about it. All are matched against a chain's lower-case `lead`,
// in which spaces part the words and the marks. They decide what is tested; the rules decide what is proved.

const REWRITING = anyOf(`simplif, expand, expansion, combin, distribut, multiply|multiplying out, collect,
  complet* the square, cancel, reduces`);
const FACTORING = anyOf("factor, factors as|into|to, factoring, factored, factoris*, factoriz*");

/** The same thing is about to be written another way. */
export const REWRITES = pattern`${REWRITING}|${FACTORING}\b`;

/** The very next formula is the one to be written another way. */
export const REWRITES_NEXT = pattern`\b${anyOf("expand, expanding, simplify, simplifying, rewrite, rewriting")}(?: the \w+)? ?$`;

/** Nothing stands between a formula and what it comes to but these words. */
export const YIELDS = pattern`^[, ]*${anyOf("we|i get|have|obtain, gives, gives us, yields, to get, as, into")}[\n :]*$`;

/** What follows is one expression, and no equation. */
export const NAMES_EXPRESSION = pattern`\bthe (?:\w+ )?${anyOf("expression, term, numerator, denominator, product")}\b[^.]{0,40}$`;

/** An expression is about to be written out in another form. */
export const WRITTEN_AS = pattern`\b${anyOf("written, rewritten, rewrite, expressed, factored, factorized, identity, expands, expansion")}\b[^.]{0,40}$`;

const REARRANGING =
  anyOf(`rewrit, rearrang, both sides, each side, cross, isolat, solv, clear, divid, equivalent, ⇒,
  add|adding|subtract|subtracting gives, add|adding|subtract|subtracting to get`);
const MOVING = anyOf("move, moving, multiply, multiplying");
/** "Subtract 3:", once the 3 is taken out. */
const ADDING_SOMETHING = String.raw`(?:add|subtract)(?:ing)? [:,](?! ,| and)`;

/** The equation before is about to be worked on by itself. */
export const REARRANGES = pattern`${REWRITES.source}|${REARRANGING}|${MOVING}\b|${ADDING_SOMETHING}`;

const CONCLUDING =
  anyOf(`so, thus, therefore, hence, give, gives, get, find, yield, yields, obtain, implies, means,
  solution|solutions|root|roots is|are`);

/** What follows is drawn from what came before. */
export const CONCLUDES = pattern`(?:\b${CONCLUDING}|⇒)(?: (?:us|that|we have|we get|[,:\n;]))*$`;

/** One more value of the same kind: "x = 2 or x = 5". */
export const LISTS = /^[\n;, ]*(?:or|and)[\n;, ]*$/;

export const SUBSTITUTES = /substitut|plug|replac/;

const OTHER_CASE = anyOf("if, suppose, assume, case, cases, try, test, check, when, but, however, consider");
const OTHER_FACT =
  anyOf(`other, another, similarly, also, given, know, since, because, using, use, where, define,
  denote, equations, inequalities, system, first|second|third|original|previous|last equation|inequality|one`);
const CONDITION =
  anyOf(`set, setting, condition, conditions, constraint, constraints, want, must, should, equate,
  equating, compar*`);
const OTHER_OBJECT = anyOf(`coefficient, coefficients, real part, derivative, differentiat*, integrat*, mod,
  approximat*, discriminant, numerator, term`);
/** "Let us simplify" and "we need to solve" bring in nothing. */
const NEW_PLAN = String.raw`let(?! \w+ (?:simplify|solve))|need(?! to (?:simplify|solve))`;

/** Something else is being brought in: another case, another equation, a new fact. */
export const TURNS = pattern`${SUBSTITUTES.source}|\b(?:${OTHER_CASE}|${OTHER_FACT}|${CONDITION}|${OTHER_OBJECT}|${NEW_PLAN})\b`;

const WORKING_ON = anyOf(
  "solv*, simplify, simplifying, expand, expanding, factor, factoring, rewrite, write",
);

/** The equation that follows is the thing worked on, not the result. */
export const TAKES_AS_OBJECT = pattern`\b(?:${WORKING_ON}|of|in|into|from)(?: the \w+)?[\n :]*$`;

/** The equality that follows is one to be solved. */
export const SETS_UP = pattern`\bset|${anyOf("equation, side, equat, solv, such that, condition, given, satisf, equal")}`;

/** Two equations are about to be put together. */
export const ELIMINATES = pattern`\b(?:add|subtract|sum)\w*\b.*\b${anyOf("equation, equations, first, second, them")}\b|eliminat|system`;

const PART_NAMES =
  anyOf(`numerator, denominator, term, part, inside, first, second, left, right, each, coefficient,
  factor, exponent`);

/** What follows is only a part of the formula before. */
export const NAMES_A_PART = pattern`${PART_NAMES}|\b(?:by|of|out)\b`;

/** The same name is about to be given another value. */
export const OFFERS_ANOTHER = pattern`\b${anyOf("or, and, if, for, when, case, other, new, next, second, then, solutions, roots, values")}\b|[,;]`;
