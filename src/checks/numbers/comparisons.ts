import { uncertainty } from "../math/evaluate";
import { hasDecimals, isStated, uses } from "../math/expression";
import { show, showValue } from "../math/show";
import type { Side } from "../text/chains";
import { type Link, spanOf } from "../text/links";
import type { Worksheet } from "../worksheet";
import { isEqual } from "./equalities";

const ORDERS: Record<string, [holds: (gap: number) => boolean, denial: string]> = {
  "<": [(gap) => gap < 0, "is not less than"],
  ">": [(gap) => gap > 0, "is not greater than"],
  "≤": [(gap) => gap <= 0, "is greater than"],
  "≥": [(gap) => gap >= 0, "is less than"],
};

/** Checks an inequality between two numbers. */
export function checkComparison(sheet: Worksheet, link: Link): void {
  if (link.sign === "≠") checkDenial(sheet, link);
  else if (link.sign in ORDERS) checkOrder(sheet, link);
}

function checkDenial(sheet: Worksheet, link: Link): void {
  const { left, right, chain } = link;
  if (!isEqual(left, right)) return sheet.verify(chain.step);
  if (isStated(left.expression) && isStated(right.expression)) return;
  const message = `${show(left.expression)} does equal ${show(right.expression)}`;
  const finding = { kind: "inequality", message, span: spanOf(link) };
  sheet.challenge({ step: chain.step, lead: chain.lead, finding, link, isInference: true });
}

function checkOrder(sheet: Worksheet, link: Link): void {
  const { left, right, chain } = link;
  const [holds, denial] = ORDERS[link.sign];
  const slack = uncertainty(left.expression, true) + uncertainty(right.expression, true);
  const gap = left.value - right.value;
  const isTie = isEqual(left, right) && !hasDecimals(left.expression);
  if (isTie ? holds(0) : holds(gap - slack) || holds(gap + slack)) return sheet.verify(chain.step);
  if (hasOtherReading(link)) return;
  const message = `${withValue(left)} ${denial} ${withValue(right)}`;
  const finding = { kind: "inequality", message, span: spanOf(link) };
  sheet.challenge({ step: chain.step, lead: chain.lead, finding, link });
}

/** "2 hours > 90 minutes", "day 3 > 5", and anything that turns on degrees or on the base of a logarithm. */
function hasOtherReading({ left, right, chain, position }: Link): boolean {
  if ([left, right].some((side) => uses(side.expression, "%", "°", "log", "sin", "cos", "tan"))) return true;
  if (left.tokens[0].region) return false;
  const isNamed =
    position === 0 && /\w$/.test(chain.lead) && !/\b(?:since|because|as|and|so|that)$/.test(chain.lead);
  return isNamed || left.units[0] !== right.units[0];
}

function withValue({ expression }: Side): string {
  return isStated(expression) ? show(expression) : `${show(expression)} (${showValue(expression, false)})`;
}
