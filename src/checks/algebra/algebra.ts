import type { Worksheet } from "../worksheet";
import { checkDerivation } from "./derivations";
import { checkDerivative } from "./derivatives";
import { Knowledge } from "./knowledge";
import { checkFactoring, checkRewrite } from "./rewrites";
import { allEquations, type Statement } from "./statements";
import { checkSubstitution } from "./substitutions";
import { checkElimination } from "./systems";
import { checkAgainstTask } from "./task";

/** Bounds the work on a very long trace; later equations go unchecked. */
const MAX_STATEMENTS = 3000;

/**
 * Tries to account for each equality with unknowns: as an identity, or from what was stated before. One that
 * cannot be accounted for is usually just new, so it is refuted only if the text says where it came from.
 */
export function checkAlgebra(sheet: Worksheet): void {
  const statements = [...sheet.once(allEquations)];
  const skipped = new Set(statements.splice(MAX_STATEMENTS).map(({ chain }) => chain.step));
  for (const step of skipped)
    sheet.leaveUnchecked(step, `equations after the solution's first ${MAX_STATEMENTS}`);
  const known = new Knowledge();
  statements.forEach((statement, at) => {
    const { equation, chain, defines } = statement;
    if (equation.unknowns.has("∞")) return;
    if (!defines && equation.isIdentity) return sheet.verify(chain.step, "identities");
    if (chain.step >= 0) examine(sheet, statement, known, statements.slice(at + 1, at + 12));
    known.add(statement);
  });
  tallyAgainstFinalValues(sheet, statements, known);
  checkAgainstTask(sheet, statements);
}

function examine(sheet: Worksheet, statement: Statement, known: Knowledge, later: Statement[]): void {
  const { equation, chain, left, right, defines } = statement;
  if (checkFactoring(sheet, statement, known)) return;
  const comparisons = known.compare(equation);
  const last = comparisons.at(-1);
  const holdsByDefinition = (): boolean =>
    [right.unknowns, left.unknowns, undefined].some((keep) => {
      const reduced = known.reduce(equation, keep);
      return reduced !== equation && reduced.isIdentity;
    });
  if (last?.agrees || holdsByDefinition()) {
    statement.isDerived = true;
    return sheet.verify(
      chain.step,
      last?.agrees && last.premise === last.fact.equation ? "derived" : "substituted",
    );
  }
  const isJudged =
    checkDerivative(sheet, statement, known) ||
    checkElimination(sheet, statement, known) ||
    checkDerivation(sheet, statement, comparisons) ||
    checkRewrite(sheet, statement, comparisons, known, later) ||
    checkSubstitution(sheet, statement, comparisons, known);
  if (isJudged) return;
  if (defines && known.definitionOf(defines.name)) sheet.tally(chain.step, "redefinitions");
  else sheet.tally(chain.step, defines && equation.unknowns.size === 1 ? "assertedValues" : "newEquations");
}

/** Where the values that a solution ends with stop fitting its equations, something changed on the way. */
function tallyAgainstFinalValues(sheet: Worksheet, statements: Statement[], known: Knowledge): void {
  for (const { equation, chain, defines } of statements) {
    if (defines || equation.isIdentity) continue;
    const reduced = known.reduce(equation);
    const holds = reduced.unknowns.size === 0 ? reduced.holds(new Map()) : null;
    if (holds !== null) sheet.tally(chain.step, holds ? "fitsAnswer" : "failsAnswer");
  }
}
