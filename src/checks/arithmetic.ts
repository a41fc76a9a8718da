import type { Side } from "./chains";
import { impliedLink } from "./restatements";
import { componentLinks } from "./tuples";
import { agreesRounded, type Conventions, hasTrueReading, withoutDegrees } from "./excuses";
import { evaluate, nearlyEqual, uncertainty } from "./math/evaluate";
import { decimalPlaces, type Expression, hasDecimals, operation, plainNumber, uses } from "./math/expression";
import { exactValue, residue, sameRational, wholeValue } from "./math/rational";
import { show, showValue } from "./math/show";
import type { Finding } from "./types";
import { type Link, linksOf, spanOf, type Worksheet } from "./worksheet";

/** Checks every equality, congruence and inequality whose two sides are numbers. */
export function checkArithmetic(sheet: Worksheet): void {
  const conventions = conventionsOf(sheet);
  sheet.chains.forEach((chain, at) => {
    if (chain.step < 0) return;
    sheet.tally(chain.step, chain.sides.includes(null) ? "unreadFormulas" : "formulas");
    const implied = at > 0 && impliedLink(sheet.chains[at - 1], chain);
    for (const link of [...(implied ? [implied] : []), ...linksOf(chain), ...componentLinks(chain)]) {
      if (link.left.unknowns.size > 0 || link.right.unknowns.size > 0) continue;
      const modulus = modulusOf(link);
      if (modulus) checkCongruence(sheet, link, modulus);
      else if (!Number.isFinite(link.left.value + link.right.value)) continue;
      else if (["=", "is", "≈"].includes(link.sign)) checkEquality(sheet, link, conventions);
      else if (link.sign in ORDERS) checkOrder(sheet, link);
      else if (link.sign === "≠") checkDenial(sheet, link);
    }
  });
}

function conventionsOf({ problem, steps }: Worksheet): Conventions {
  const text = [problem, ...steps].map((part) => part.text).join("\n");
  const numbers = (pattern: RegExp): number[] =>
    [...new Set([...text.matchAll(pattern)].map((match) => Number(match[1])))].slice(0, 20);
  const moduli = numbers(/mod(?:ulo)?[\s{}$\\(]{0,6}(\d+)/g);
  if (/(?:units?|last|ones)['’]? digit/.test(text)) moduli.push(10);
  const bases = /\blog/.test(text) ? [] : numbers(/(?:[Bb]ase[\s$\\(-]{1,4}|\d_\{?)(\d+)/g);
  if (/binary/i.test(text)) bases.push(2);
  if (/octal/i.test(text)) bases.push(8);
  const redefinesSigns =
    /[a-z] ?(?:\*|\\ast|\\times|\\cdot) ?[a-z]\W{0,4}=/.test(problem.text) &&
    /defin|operation/i.test(problem.text);
  return { moduli, bases, redefinesSigns };
}

function modulusOf({ left, right, sign, chain, position }: Link): Expression | null {
  const stated = chain.sides.slice(position).find((side) => side?.modulus)?.modulus;
  if (stated) return stated;
  const last = chain.sides.at(-1)?.expression;
  const isTrailing =
    last?.kind === "operation" &&
    last.name === "mod" &&
    (sign === "≡" || !uses(left.expression, "mod") || uses(right.expression, "mod"));
  return isTrailing ? last.operands[1] : null;
}

function checkCongruence(sheet: Worksheet, link: Link, modulusExpression: Expression): void {
  const modulus = wholeValue(modulusExpression);
  if (!modulus || modulus < 2n || !["=", "≡", "is"].includes(link.sign)) return;
  const [left, right] = [link.left, link.right].map(({ expression }) =>
    expression.kind === "operation" && expression.name === "mod" ? expression.operands[0] : expression,
  );
  if (uses(left, "/", "mod") || uses(right, "/", "mod")) return;
  const [a, b] = [residue(left, modulus), residue(right, modulus)];
  if (a === null || b === null) return;
  if (a === b) return sheet.verify(link.chain.step);
  const stated =
    right.kind === "number" && BigInt(right.value) === b ? String(b) : `${b} as ${show(right)} does`;
  sheet.refute(link.chain.step, link.chain.lead, {
    kind: "remainder",
    message: `${show(left)} leaves ${a} when divided by ${modulus}, not ${stated}`,
    span: spanOf(link),
    ...(link.right.tokens.length === 1 && { fix: { span: ownSpan(link.right), text: String(a) } }),
  });
}

const ownSpan = ({ start, end }: Side): Finding["span"] => ({ start, end });

/** A number, or a fraction of two: something stated, not something to work out. */
function isStated(expression: Expression): boolean {
  if (expression.kind === "operation" && expression.name === "neg") return isStated(expression.operands[0]);
  return plainNumber(expression) !== null;
}

function checkEquality(sheet: Worksheet, link: Link, conventions: Conventions): void {
  const { left, right, chain, sign } = link;
  // "0 = 1" is how a contradiction is shown, and "12 inches = 1 foot" how units are changed.
  if (isStated(left.expression) && isStated(right.expression)) return;
  if (isEqual(left, right)) return sheet.verify(chain.step);
  if (uses(left.expression, "±") !== uses(right.expression, "±")) return;
  // In "the cost of 3 = 3 × 2" and "1/2 is 3 apples", the left side names something.
  const isName =
    isStated(left.expression) &&
    link.position === 0 &&
    !chain.continues &&
    (left.units.length > 0 || (!left.tokens[0].region && /\w$/.test(chain.lead)));
  if (isName || (sign === "is" && !isSpokenSum(link))) return;
  const isApproximate = sign === "≈" || /(?:approximately|about|roughly)[\n :]*$/.test(chain.lead);
  const [worked, stated] = isStated(left.expression) ? [right, left] : [left, right];
  const [a, b] = [worked, stated].map((side) =>
    uses(left.expression, "°") && uses(right.expression, "°")
      ? withoutDegrees(side.expression)
      : side.expression,
  );
  const isBeyondFloats =
    nearlyEqual(left.value, right.value) && !hasDecimals(a) && !hasDecimals(b) && !isApproximate;
  if (!isBeyondFloats && agreesRounded(a, b, isApproximate)) return sheet.verify(chain.step, "rounded");
  if (!isBeyondFloats && hasTrueReading(link, conventions)) return sheet.tally(chain.step, "excused");
  sheet.refute(chain.step, chain.lead, describe(link, worked, stated));
}

function isSpokenSum({ left, right, chain }: Link): boolean {
  const isFraction =
    left.tokens[0].text === "frac" || (left.tokens.length === 3 && left.tokens[1].text === "/");
  return (
    !isFraction &&
    plainNumber(right.expression) !== null &&
    /(?:^|[.\n:]|\b(?:since|because|that|so|but|then|now|thus|therefore|as)(?: ,)?)$/.test(chain.lead) &&
    !/^(?:more|less|of)/.test(chain.trail) &&
    !isStated(left.expression)
  );
}

function isEqual(left: Side, right: Side): boolean {
  if (!nearlyEqual(left.value, right.value)) return false;
  if (Math.abs(left.value) < 1e8) return true;
  const [a, b] = [exactValue(left.expression), exactValue(right.expression)];
  return !a || !b || sameRational(a, b);
}

function describe(link: Link, worked: Side, stated: Side): Finding {
  const mark =
    stated.expression.kind === "operation" && /^[%°]$/.test(stated.expression.name)
      ? stated.expression.name
      : "";
  const inStatedTerms = (expression: Expression): Expression =>
    mark === "%" && !/\* 100$/.test(worked.tokens.map(({ text }) => text).join(" "))
      ? operation("*", expression, { kind: "number", digits: "100", value: 100 })
      : withoutDegrees(expression);
  const number = plainNumber(stated.expression);
  const asFraction = !number && !hasDecimals(worked.expression) && !hasDecimals(stated.expression);
  const value = showValue(inStatedTerms(worked.expression), asFraction);
  const claimed = show(stated.expression);
  const claimedValue = number ? claimed : showValue(withoutDegrees(stated.expression), asFraction);
  const shown = show(worked.expression);
  const message =
    shown === value
      ? claimedValue === claimed
        ? `${shown} is not ${claimed}`
        : `${claimed} is ${claimedValue}, not ${shown}`
      : claimedValue === claimed
        ? `${shown} is ${value}${mark}, not ${claimed}`
        : `${shown} is ${value}, but ${claimed} is ${claimedValue}`;
  const finding = { kind: "arithmetic", message, span: spanOf(link) };
  if (claimedValue !== claimed || shown === value || stated !== link.right) return finding;
  const exact = value.replace("−", "-");
  const places = Math.max(number ? decimalPlaces(number) : 0, 2);
  let text = exact.startsWith("about") ? evaluate(inStatedTerms(worked.expression)).toFixed(places) : exact;
  if (stated.tokens.some((token) => token.text === "frac"))
    text = text.replace(/(\d+)\/(\d+)/, "\\frac{$1}{$2}");
  const end = mark ? stated.tokens.findLast(({ kind }) => kind === "number")!.end : stated.end;
  return { ...finding, fix: { span: { start: stated.start, end }, text } };
}

function checkDenial(sheet: Worksheet, link: Link): void {
  const { left, right, chain } = link;
  if (!isEqual(left, right)) return sheet.verify(chain.step);
  if (isStated(left.expression) && isStated(right.expression)) return;
  const message = `${show(left.expression)} does equal ${show(right.expression)}`;
  sheet.report(chain.step, { kind: "inequality", message, span: spanOf(link) });
}

const ORDERS: Record<string, [holds: (gap: number) => boolean, denial: string]> = {
  "<": [(gap) => gap < 0, "is not less than"],
  ">": [(gap) => gap > 0, "is not greater than"],
  "≤": [(gap) => gap <= 0, "is greater than"],
  "≥": [(gap) => gap >= 0, "is less than"],
};

function checkOrder(sheet: Worksheet, link: Link): void {
  const { left, right, chain } = link;
  const [holds, denial] = ORDERS[link.sign];
  const slack = uncertainty(left.expression, true) + uncertainty(right.expression, true);
  const gap = left.value - right.value;
  if (
    isEqual(left, right) && !hasDecimals(left.expression)
      ? holds(0)
      : holds(gap - slack) || holds(gap + slack)
  )
    return sheet.verify(chain.step);
  if (
    left.units.length + right.units.length > 0 &&
    left.units[0] !== right.units[0] &&
    !left.tokens[0].region
  )
    return;
  if (
    !left.tokens[0].region &&
    link.position === 0 &&
    /\w$/.test(chain.lead) &&
    !/\b(?:since|because|as|and|so|that)$/.test(chain.lead)
  )
    return;
  if ([left, right].some((side) => uses(side.expression, "%", "°", "log", "sin", "cos", "tan"))) return;
  const valued = ({ expression }: Side): string =>
    isStated(expression) ? show(expression) : `${show(expression)} (${showValue(expression, false)})`;
  sheet.refute(chain.step, chain.lead, {
    kind: "inequality",
    message: `${valued(left)} ${denial} ${valued(right)}`,
    span: spanOf(link),
  });
}
