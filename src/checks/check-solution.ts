import type { Solution } from "../solution/types";
import { checkAlgebra } from "./algebra";
import { checkArithmetic } from "./arithmetic";
import { checkFinalAnswer } from "./final-answer";
import { addHints } from "./hints";
import { checkInequalities } from "./inequalities";
import { checkNumberClaims } from "./number-claims";
import type { StepCheck } from "./types";
import { Worksheet } from "./worksheet";

/** Runs every exact check. There is one result per step, and its findings are in reading order. */
export function checkSolution(solution: Solution): StepCheck[] {
  const sheet = new Worksheet(solution);
  checkArithmetic(sheet);
  checkNumberClaims(sheet);
  checkAlgebra(sheet);
  checkInequalities(sheet);
  checkFinalAnswer(sheet);
  addHints(sheet);
  for (const { findings } of sheet.checks) findings.sort((a, b) => a.span.start - b.span.start);
  return sheet.checks;
}
