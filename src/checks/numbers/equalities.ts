import { evaluate, nearlyEqual } from "../math/evaluate";
import {
  decimalPlaces,
  type Expression,
  hasDecimals,
  isStated,
  literal,
  operation,
  plainNumber,
  rewritten,
  sizeOf,
  uses,
  withoutDegrees,
} from "../math/expression";
import { numbersIn } from "../math/vocabulary";
import { exactValue, sameRational } from "../math/rational";
import { show, showValue } from "../math/show";
import type { Side } from "../text/chains";
import { spoken } from "../text/runs";
import type { Finding } from "../types";
import { type Link, spanOf } from "../text/links";
import type { Worksheet } from "../worksheet";
import { agreesRounded } from "./rounding";

const STARTS_CLAUSE = /(?:^|[.\n:]|\b(?:since|because|that|so|but|then|now|thus|therefore|as)(?: ,)?)$/;

/** Checks an equality between two numbers. */
export function checkEquality(sheet: Worksheet, link: Link): void {
  const { left, right, chain, sign } = link;
  // "0 = 1" is how a contradiction is shown, and "12 inches = 1 foot" how units are changed.
  if (isStated(left.expression) && isStated(right.expression)) return;
  if (isEqual(left, right)) return sheet.verify(chain.step);
  if (uses(left.expression, "±") !== uses(right.expression, "±")) return;
  // In "the cost of 3 = 3 × 2", the left side names something.
  const isName =
    isStated(left.expression) &&
    link.position === 0 &&
    !chain.continues &&
    (left.units.length > 0 || (!left.tokens[0].region && /\w$/.test(chain.lead)));
  if (isName || (sign.endsWith("is") && !isSpokenSum(link))) return;
  const isApproximate = sign === "≈" || /(?:approximately|about|roughly)[\n :]*$/.test(chain.lead);
  const [worked, stated] = isStated(left.expression) ? [right, left] : [left, right];
  const [a, b] = [worked, stated].map((side) =>
    uses(left.expression, "°") && uses(right.expression, "°")
      ? withoutDegrees(side.expression)
      : side.expression,
  );
  const isBeyondFloats =
    nearlyEqual(left.value, right.value) && !hasDecimals(a) && !hasDecimals(b) && !isApproximate;
  if (!isBeyondFloats && agreesRounded(withGivensExact(a, sheet), b, isApproximate))
    return sheet.verify(chain.step, "rounded");
  const finding = describe(link, worked, stated);
  sheet.challenge({ step: chain.step, lead: chain.lead, finding, link, isApart: !isBeyondFloats });
}

const givenNumbers = ({ problem }: Worksheet): Set<string> => new Set(numbersIn(problem.tokens));

/** A price or a measure that the problem gives is not the writer's rounding of another. Among powers, it may be. */
function withGivensExact(expression: Expression, sheet: Worksheet): Expression {
  if (sheet.edition.number < 2 || !hasDecimals(expression) || uses(expression, "^")) return expression;
  const given = sheet.once(givenNumbers);
  return rewritten(expression, (part) =>
    part.kind === "number" && given.has(part.digits) ? { ...part, isExact: true } : part,
  );
}

/** "6 times 7 is 42" is a sum; "the root of 9 + 16 is 5" and "1/2 is 3 apples" are not. */
function isSpokenSum({ left, sign, right, chain, position }: Link): boolean {
  const isFraction =
    left.tokens[0].text === "frac" || (left.tokens.length === 3 && left.tokens[1].text === "/");
  return (
    !isFraction &&
    plainNumber(right.expression) !== null &&
    (sign === "is" ? STARTS_CLAUSE.test(chain.lead) : position === 0 && sizeOf(left.expression) <= 4) &&
    !/^(?:more|less|of)/.test(chain.trail) &&
    !isStated(left.expression)
  );
}

/** Exactly so, where the numbers are too large for floating point to tell. */
export function isEqual(left: Side, right: Side): boolean {
  if (!nearlyEqual(left.value, right.value)) return false;
  if (Math.abs(left.value) < 1e8) return true;
  const [a, b] = [exactValue(left.expression), exactValue(right.expression)];
  return !a || !b || sameRational(a, b);
}

function describe(link: Link, worked: Side, stated: Side): Finding {
  const number = plainNumber(stated.expression);
  const mark = /[%°]$/.exec(number ? show(stated.expression) : "")?.[0] ?? "";
  const inPercent = mark === "%" && !spoken(worked.tokens).endsWith("* 100");
  const truth = inPercent
    ? operation("*", worked.expression, literal("100"))
    : withoutDegrees(worked.expression);
  const asFraction = !number && !hasDecimals(worked.expression) && !hasDecimals(stated.expression);
  const [work, value] = [show(worked.expression), showValue(truth, asFraction)];
  const claim = show(stated.expression);
  const claimValue = number ? claim : showValue(withoutDegrees(stated.expression), asFraction);
  const finding = (message: string): Finding => ({ kind: "arithmetic", message, span: spanOf(link) });

  if (work === value)
    return finding(
      claimValue === claim ? `${work} is not ${claim}` : `${claim} is ${claimValue}, not ${work}`,
    );
  if (claimValue !== claim) return finding(`${work} is ${value}, but ${claim} is ${claimValue}`);
  const plain = finding(`${work} is ${value}${mark}, not ${claim}`);
  if (stated !== link.right) return plain;

  const places = Math.max(number ? decimalPlaces(number) : 0, 2);
  const digits = value.startsWith("about") ? evaluate(truth).toFixed(places) : value.replace("−", "-");
  const isLatex = stated.tokens.some(({ text }) => text === "frac");
  const text = isLatex ? digits.replace(/(\d+)\/(\d+)/, "\\frac{$1}{$2}") : digits;
  const end = mark ? stated.tokens.findLast(({ kind }) => kind === "number")!.end : stated.end;
  return { ...plain, fix: { span: { start: stated.start, end }, text } };
}
