import { anyOf, pattern } from "../../support/phrases";
import type { Claim } from "../claim";
import { nearlyEqual } from "../math/evaluate";
import { uses } from "../math/expression";
import type { Side } from "../text/chains";
import type { Link } from "../text/links";
import { conversionFactors, unitsAmong } from "../units";
import type { Worksheet } from "../worksheet";
import { beforeRounding } from "./readings/before-rounding";
import { casualSigns } from "./readings/casual-signs";
import { degreesLeftOut } from "./readings/degrees";
import { otherSign } from "./readings/other-sign";
import { redefinedSign, unsaidBase, unsaidModulus } from "./readings/conventions";
import { takesShareOff } from "./readings/percentages";
import { runningTotal } from "./readings/running-total";
import { onNumbers, type Rule } from "./rule";

// The rules that models of version 1 were trained under. Their scores rest on it, so this file is frozen, and so
// is the behaviour of the rules that it takes from readings/: widen one of those by adding another.

function isRescaled({ left, right, chain }: Link): boolean {
  const sides = [left.expression, right.expression];
  if (sides.some((side) => uses(side, "°"))) return false;
  const words = [...left.units, ...right.units];
  const factors = conversionFactors(
    unitsAmong([...words, ...(chain.lead.match(/cents|thousand|million/g) ?? [])]),
  );
  if (sides.some((side) => uses(side, "%")) || /percent/.test(chain.lead + chain.trail))
    factors.push(100, 10_000);
  const ratio = Math.abs(left.value / right.value);
  return (
    sides.some(takesShareOff) ||
    [left, right].some(isMixedSum) ||
    isPriced(left, right) ||
    words.some((word) => /^(?:am|pm|o'clock)$/.test(word)) ||
    factors.some((factor) => nearlyEqual(Math.max(ratio, 1 / ratio), factor, 0.005))
  );
}

function isMixedSum({ expression, units }: Side): boolean {
  const own = unitsAmong(units);
  const isMixed = own.some(
    (a) =>
      a.measure === "count" ||
      a.name === "cent" ||
      own.some((b) => a.measure === b.measure && a.name !== b.name),
  );
  return isMixed && uses(expression, "+", "-");
}

const isPriced = (left: Side, right: Side): boolean =>
  uses(left.expression, "+") &&
  !uses(left.expression, "*") &&
  new Set(left.units).size > 1 &&
  unitsAmong(left.units).length === 0 &&
  unitsAmong(right.units.slice(0, 1))[0]?.measure === "money" &&
  Math.abs(right.value) > 2 * Math.abs(left.value);

const SUPPOSING =
  anyOf(`if, whether, suppos*, assum*, were, would, want, wants, require, requires, such that, so that,
  try, trying, test, testing, is it true, does, cannot, not, never, mistakenly, incorrectly, wrongly, claim*`);
const LINKING = anyOf("that, we have, we had, have, get, mean, imply, give");
const SUPPOSES = pattern`\b(?:${SUPPOSING}|needs?(?! to \w+ .))(?: ${LINKING})?(?: :| \n)*$`;
const TRIES = /\b(?:check|verif|test|try|plug|(?:for|if|when) \W{0,4}[a-z] ?=)/i;
const REJECTING =
  anyOf(`false, untrue, not true|correct|valid|possible|equal|hold|satisf*|work|right|match|consistent,
  not a solution, not a valid solution, not the case, doesn't, don't, isn't, can't, doesn’t, don’t, isn’t, can’t,
  contradict*, impossible, incorrect, invalid, absurd, wrong, mistake, inconsisten*, no solution|solutions,
  no real|integer solution|solutions, extraneous, fail, fails, never, cannot`);
const DENYING = String.raw`(?<!\bfor \W{0,3}[a-z] ?)(?:\\neq?\b|≠)|\\not\b|^[^a-z]{0,12}(?:\?|no\b)`;
const REJECTS = new RegExp(String.raw`\b${REJECTING}\b|${DENYING}`, "i");

function isUnasserted({ step, lead, finding: { span }, isInference }: Claim, { steps }: Worksheet): boolean {
  if (isInference) return false;
  const { text } = steps[step];
  const isTrial = TRIES.test(text.slice(Math.max(0, span.start - 200), span.start));
  const rest = text.slice(span.end, span.end + (isTrial ? 400 : 160));
  const following = steps.slice(step + 1, step + (isTrial ? 4 : 2)).map(({ text }) => text.slice(0, 250));
  const next = following.join(" ").slice(0, isTrial ? 250 : 80);
  return (
    SUPPOSES.test(lead.slice(-60)) ||
    REJECTS.test(rest.length < (isTrial ? 250 : 60) ? `${rest} ${next}` : rest)
  );
}

export const FIRST_EDITION_RULES: readonly Rule[] = [
  casualSigns,
  degreesLeftOut,
  runningTotal,
  otherSign,
  beforeRounding,
  unsaidModulus,
  unsaidBase,
  redefinedSign,
  { name: "rescaled", applies: onNumbers(isRescaled), valid: [], invalid: [] },
  { name: "unasserted", applies: isUnasserted, valid: [], invalid: [] },
];
