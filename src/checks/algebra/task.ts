import type { Point } from "../math/evaluate";
import { hasDecimals, literal, TRIGONOMETRY, uses } from "../math/expression";
import { show, showValue } from "../math/show";
import { agreesRounded } from "../numbers/rounding";
import type { Chain, Side } from "../text/chains";
import { CONCLUDES, LISTS } from "../words/cues";
import type { Worksheet } from "../worksheet";
import { Equation } from "./equation";
import { showSides, showUnequal } from "./evidence";
import { claimOf, isSameSet, isWithin, type Statement } from "./statements";

const REWRITE = String.raw`(?:fully |completely )?(?:expand|simplify|factor|factori[sz]e|compute|calculate|evaluate|work out)`;
const ASKS_TO_REWRITE = new RegExp(
  String.raw`^(?:${REWRITE}(?: and ${REWRITE})?|what is|find)(?: the (?:value of|(?:following )?expression))?$`,
);
const ASKS_TO_SOLVE = /^(?:solve|find all (?:real )?solutions (?:to|of))(?: the equation)?(?: for)?$/;
const ANNOUNCES = /(?:answer|final result)(?: is)?[\n :]*$/;
const FINISHES = /^[\n .]*(?:combin|collect)\w* (?:the )?like terms(?: ,)?(?: gives| we get)?[\n :]*$/;
/** Why a value that is no solution may be worked out on the way. */
const MARKS_A_POINT = /denominator|undefined|domain|critical|exclud|restrict|vertex|sign/i;
const ONLY_MARKS = /^[\n .:,;]*$/;

/** The one formula of a problem that says no more than `asks` and that formula. */
function soleFormula({ problem }: Worksheet, asks: RegExp): Chain | undefined {
  // The x of "solve for x" is a formula too.
  if (problem.chains.length > 2) return undefined;
  const formulas = problem.chains.filter(({ parts }) => parts.length > 1 || parts[0].length > 1);
  if (formulas.length !== 1) return undefined;
  const [chain] = formulas;
  const words = problem.tokens.filter(
    ({ kind, start }) => kind === "word" && (start < chain.start || start >= chain.end),
  );
  return asks.test(words.map(({ text }) => text).join(" ")) ? chain : undefined;
}

export const asksToSolve = (sheet: Worksheet): boolean => soleFormula(sheet, ASKS_TO_SOLVE) !== undefined;

/**
 * Where the problem is no more than "Solve …" or "Simplify …", the last step can be held against it. That is
 * left alone after an earlier finding, which is the error to mend.
 */
export function checkAgainstTask(sheet: Worksheet, statements: Statement[]): void {
  if (sheet.checks.length === 0 || sheet.checks.some(({ findings }) => findings.length > 0)) return;
  const toSolve = soleFormula(sheet, ASKS_TO_SOLVE);
  const given = toSolve?.signs.length === 1 && statements.find(({ chain }) => chain === toSolve);
  if (given) return checkRoots(sheet, given, statements);
  const toRewrite = soleFormula(sheet, ASKS_TO_REWRITE);
  const asked = toRewrite?.signs.length === 0 && toRewrite.sides[0];
  if (asked && !asked.modulus && asked.units.length === 0) checkResult(sheet, asked);
}

function checkRoots(sheet: Worksheet, task: Statement, statements: Statement[]): void {
  const given = task.equation;
  const step = sheet.steps.length - 1;
  if (given.unknowns.size !== 1 || isCustomary(given) || MARKS_A_POINT.test(sheet.steps[step].text)) return;
  // Squaring, or clearing a denominator, rightly gives candidates that the next step may weed out.
  const mayGainRoots = [given.left, given.right].some((side) => uses(side, "sqrt", "root", "abs", "/", "ln"));
  for (const statement of statements) {
    const { chain, defines, equation, isDerived } = statement;
    if (isDerived && mayGainRoots) continue;
    if (chain.step !== step || !defines || !isSameSet(equation.unknowns, given.unknowns)) continue;
    if (!CONCLUDES.test(chain.lead) && !LISTS.test(chain.lead)) continue;
    if (given.holdsGiven(equation) !== false || isRoundedRoot(given, defines)) continue;
    const message = `${equation} does not satisfy ${given}: ${showSides(given, equation.solutions[0])}`;
    sheet.challenge(claimOf(statement, "solution", message, [task]));
  }
}

function isRoundedRoot({ solutions }: Equation, { name, as }: NonNullable<Statement["defines"]>): boolean {
  const isNear = (point: Point): boolean => agreesRounded(literal(String(point.get(name))), as, false);
  return hasDecimals(as) && (solutions.length === 0 || solutions.some(isNear));
}

/** The base of a logarithm and the unit of an angle are a matter of custom. */
function isCustomary({ left, right }: Equation): boolean {
  return [left, right].some((side) => uses(side, "log", "%", "base", ...TRIGONOMETRY));
}

function checkResult(sheet: Worksheet, asked: Side): void {
  const step = sheet.steps.length - 1;
  const { chains, tokens, text } = sheet.steps[step];
  const chain = chains.at(-1);
  const result = chain?.sides.at(-1);
  if (!chain || !result || chain.signs.some((sign) => sign !== "=")) return;
  const after = tokens.filter(({ start }) => start >= chain.end);
  const isBoxed = /\\boxed\{\s*$/.test(text.slice(0, result.start));
  const isResult =
    isBoxed || (chain.signs.length === 0 && (ANNOUNCES.test(chain.lead) || FINISHES.test(chain.lead)));
  if (!isResult || !ONLY_MARKS.test(after.map((token) => token.text).join(""))) return;
  if (
    !isWithin(result.unknowns, asked.unknowns) ||
    [...asked.unknowns].some((name) => !/^[a-df-z]$/.test(name))
  )
    return;

  const equation = new Equation(asked.expression, result.expression);
  if (isCustomary(equation)) return;
  const isNumber = equation.unknowns.size === 0;
  if (equation.isIdentity) return sheet.verify(step);
  const point = equation.counterexample;
  if (!point || (isNumber && agreesRounded(asked.expression, result.expression, false))) return;
  const [work, claim] = [asked, result].map((side) => show(side.expression));
  const message = isNumber
    ? `${work} is ${showValue(asked.expression, !claim.includes("."))}, not ${claim}`
    : showUnequal(equation, point);
  const finding = {
    kind: isNumber ? "arithmetic" : "algebra",
    message,
    span: { start: result.start, end: result.end },
  };
  const link = { left: asked, sign: "=", right: result, chain, position: 0 };
  sheet.challenge({ step, lead: chain.lead, finding, link, isInference: true, isApart: isNumber });
}
