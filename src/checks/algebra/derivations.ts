import { evaluate } from "../math/evaluate";
import { plainNumber, TRIGONOMETRY, uses } from "../math/expression";
import { show, showNumber } from "../math/show";
import { CONCLUDES, LISTS, REARRANGES, REWRITES, TAKES_AS_OBJECT, TURNS } from "../words/cues";
import type { Finding } from "../types";
import { unitsAmong } from "../units";
import { DERIVING, ORDINALS } from "../words/deriving";
import type { Worksheet } from "../worksheet";
import type { Equation } from "./equation";
import { showPoint, showSides } from "./evidence";
import type { Comparison } from "./knowledge";
import { areNeighbours, claimOf, type Statement, wordsBetween } from "./statements";
import { asksToSolve } from "./task";

/**
 * Refutes an equation that is said to come from the one before it, yet shares no solution with that or any
 * other. Says whether it had anything to report.
 */
export function checkDerivation(sheet: Worksheet, statement: Statement, comparisons: Comparison[]): boolean {
  const { chain, position } = statement;
  const isValue = statesValue(statement);
  const peers = comparisons.filter(({ fact, premise }) => premise === fact.equation);
  // The second root in "x = 2 or x = 5" answers to the same equation as the first.
  const first = peers[0]?.fact as Statement | undefined;
  const isListed =
    isValue &&
    first?.isDerived &&
    statesValue(first) &&
    first.order === statement.order - 1 &&
    LISTS.test(chain.lead);
  const source = isListed ? peers.find(({ fact }) => !fact.defines) : peers[0];
  if (source?.agrees !== false || statesValue(source.fact) || position > 0 || chain.continues) return false;
  const { fact } = source;
  const isClaimed = isListed
    ? comesFrom(sheet, fact, first) && source === peers[1]
    : comesFrom(sheet, fact, statement) ||
      (sheet.edition.number >= 2 && isNextInLine(sheet, fact, statement));
  if (!isClaimed || (isValue && isRounding(statement, fact.equation))) {
    sheet.tally(chain.step, isValue ? "looseValues" : "looseEquations");
    return false;
  }
  const finding = describe(statement, fact.equation);
  // Even a contradiction must be derived rightly; but a value may be tried and dropped.
  sheet.challenge({
    ...claimOf(statement, finding.kind, finding.message, [fact]),
    finding,
    isInference: !isValue,
  });
  return true;
}

const statesValue = ({ defines, equation }: Statement): boolean =>
  defines !== null && equation.unknowns.size === 1;

/** Whether the text offers a statement as what one fact, by itself, comes to. */
function comesFrom(sheet: Worksheet, fact: Statement, statement: Statement): boolean {
  const { equation, chain } = statement;
  const words = wordsBetween(sheet, fact, statement);
  if (/^or\b/.test(fact.chain.trail) || isMaybeComplex(sheet, equation)) return false;
  // Angles may be in degrees in one and be taken for radians in the other.
  if (hasAngles(equation) !== hasAngles(fact.equation)) return false;
  if (statesValue(statement)) {
    const distance = statement.order - fact.order;
    if (distance < 14 && /quadratic formula/.test(words) && !plainNumber(statement.defines!.as)) return true;
    if (
      distance < 6 &&
      /(?:solutions?|roots?) (?:is|are)[\n :]*$/.test(chain.lead) &&
      !/\b(?:but|however|other)\b/.test(words)
    )
      return true;
  }
  if (!areNeighbours(sheet, fact, statement) || words.length > 200) return false;
  const givens = sheet.problem.chains.filter(({ signs }) => signs.length > 0).length;
  if (fact.chain.step < 0 && !(givens === 1 && worksOnGiven(sheet, fact, statement, words))) return false;
  // "0 = y + 4 −4 = y" is two lines that have run together.
  if (
    fact.position === 0 &&
    fact.chain.signs.length > 1 &&
    fact.chain.sides.at(-1)?.expression.kind === "symbol"
  )
    return false;
  if (
    TURNS.test(words) ||
    TAKES_AS_OBJECT.test(chain.lead) ||
    /\blet\b|denote/.test(fact.chain.lead.slice(-30))
  )
    return false;
  const isSingle = equation.unknowns.size === 1;
  // With several unknowns, a definition is more often put into another equation than worked on.
  if (!isSingle && fact.defines && !statement.defines && !/both sides|rearrang|multipl/.test(words))
    return false;
  if (REARRANGES.test(words)) return true;
  if (/[a-z;,]/.test(words))
    return (
      (isSingle || isSolvedFor(fact, statement)) &&
      CONCLUDES.test(words) &&
      unitsAmong(statement.right.units).length === 0
    );
  // Lines with nothing between them are a derivation, unless they are a system or a list of cases.
  const isOtherSign =
    show(equation.left) === show(fact.equation.left) && statement.right.value === -fact.right.value;
  const isList =
    isOtherSign ||
    /system|equations|cases/.test(fact.chain.lead) ||
    fact.chain.step !== chain.step ||
    fact.position > 0;
  return !isList && (isSingle || (fact.isDerived && sharesSide(fact, statement)));
}

/** Whether a statement carries on a derivation that is under way, with nothing said but how it is rearranged. */
function isNextInLine(sheet: Worksheet, fact: Statement, statement: Statement): boolean {
  const { equation, chain } = statement;
  if (fact.chain.step < 0 || !areNeighbours(sheet, fact, statement) || isMaybeComplex(sheet, equation))
    return false;
  if (hasAngles(equation) !== hasAngles(fact.equation)) return false;
  // After "Simplify the equation:" comes the result, or the same equation again.
  if (
    TAKES_AS_OBJECT.test(chain.lead) &&
    !/(?:simplify|expand|factor)\w*(?: the \w+)? :[\n ]*$/.test(chain.lead)
  )
    return false;
  const words = wordsBetween(sheet, fact, statement).match(/\p{L}[\p{L}'-]*|[;⇒]/gu) ?? [];
  if (!words.every((word) => DERIVING.has(word) || word === "⇒")) return false;
  if (words.length > 0)
    return !fact.defines && REARRANGES.test(words.join(" ")) && !words.some((word) => ORDINALS.has(word));
  const isSetApart = [fact, statement].every(({ chain }) => chain.lead.includes("\n"));
  // The first of several lines in more than one unknown may open a system.
  const mayBeSystem = equation.unknowns.size > 1 && /\p{L}/u.test(fact.chain.lead);
  return (
    isSetApart &&
    !mayBeSystem &&
    fact.isDerived &&
    fact.chain.step === chain.step &&
    fact.position === 0 &&
    !fact.defines
  );
}

/** A first step is as likely to set up something new, so it takes more to tie it to the problem's equation. */
function worksOnGiven(sheet: Worksheet, given: Statement, statement: Statement, words: string): boolean {
  if (statement.equation.unknowns.size === 1) return /both sides|each side/.test(words) || asksToSolve(sheet);
  return given.defines !== null && given.defines.name === statement.defines?.name && REWRITES.test(words);
}

/** "y − 2 = 3(x − 1), so y = 3x − 1". */
function isSolvedFor({ defines, left }: Statement, statement: Statement): boolean {
  const name = statement.defines?.name;
  return !defines && name !== undefined && left.unknowns.size === 1 && left.unknowns.has(name);
}

function sharesSide({ equation: a }: Statement, { equation: b }: Statement): boolean {
  return show(a.left) === show(b.left) || (show(a.right) === show(b.right) && b.right.kind !== "symbol");
}

const hasAngles = ({ left, right }: Equation): boolean =>
  [left, right].some((side) => uses(side, ...TRIGONOMETRY));

/** We find only real solutions. */
function isMaybeComplex(sheet: Worksheet, { unknowns }: Equation): boolean {
  return (
    unknowns.has("omega") ||
    ((unknowns.has("z") || unknowns.has("w")) && /complex|unity|z\^/.test(sheet.problem.text))
  );
}

/** "n = 24.67, so n = 25"; and a share may be in per cent. */
function isRounding({ defines, right }: Statement, premise: Equation): boolean {
  const value = evaluate(defines!.as);

  return premise.solutions.some((point) => {
    const root = point.get(defines!.name)!;
    const isWhole = Math.abs(root - Math.round(root)) < 1e-9;
    const slack = Number.isInteger(value)
      ? isWhole
        ? 0
        : 1
      : right.tokens.some(({ text }) => text.includes("."))
        ? 0.01 * Math.abs(root)
        : 0;
    return (
      Math.abs(root - value) < slack || (uses(right.expression, "%") && Math.abs(root - 100 * value) < 0.1)
    );
  });
}

function describe({ equation, span, defines, right }: Statement, premise: Equation): Finding {
  if (
    defines &&
    equation.unknowns.size === 1 &&
    premise.holds(equation.solutions[0] ?? new Map()) === false
  ) {
    const roots = premise.solutions.map((point) => point.get(defines.name)!);
    const message = `${equation} does not satisfy ${premise}: ${showSides(premise, equation.solutions[0])}`;
    const isShort = roots.length === 1 && Math.abs(roots[0] * 1000 - Math.round(roots[0] * 1000)) < 1e-6;
    const fix = {
      span: { start: right.start, end: right.end },
      text: showNumber(roots[0] ?? NaN).replace("−", "-"),
    };
    return {
      kind: "solution",
      message,
      span,
      ...(isShort && right.end === span.end && right.unknowns.size === 0 && { fix }),
    };
  }
  const point = premise.solutions.find((solution) => equation.holds(solution) === false);
  const evidence = point
    ? `${showPoint(point, premise)} satisfies that equation but not this one`
    : `${showPoint(equation.solutions[0], equation)} satisfies this equation but not that one`;
  return { kind: "equation", message: `${equation} does not follow from ${premise}: ${evidence}`, span };
}
