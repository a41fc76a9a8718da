import type { Solution } from "../solution/types";
import { checkAlgebra } from "./algebra/algebra";
import { checkInequalities } from "./algebra/inequalities";
import { checkRestated } from "./algebra/restated";
import { CURRENT_EDITION, type Edition } from "./editions";
import { addHints } from "./hints";
import { tallyNumberFlow } from "./number-flow";
import { checkArithmetic } from "./numbers/arithmetic";
import { checkFinalAnswer } from "./numbers/final-answer";
import { checkNumberClaims } from "./numbers/number-claims";
import { checkSpokenSums } from "./numbers/spoken-sums";
import type { StepCheck } from "./types";
import { Worksheet } from "./worksheet";

/** Runs every exact check. There is one result per step, and its findings are in reading order. */
export function checkSolution(solution: Solution): StepCheck[] {
  return checkBy(CURRENT_EDITION, solution);
}

export function checkBy(edition: Edition, solution: Solution): StepCheck[] {
  const sheet = new Worksheet(solution, edition);
  checkArithmetic(sheet);
  checkSpokenSums(sheet);
  checkNumberClaims(sheet);
  checkAlgebra(sheet);
  checkRestated(sheet);
  checkInequalities(sheet);
  checkFinalAnswer(sheet);
  addHints(sheet);
  tallyNumberFlow(sheet);
  for (const { findings } of sheet.checks) findings.sort((a, b) => a.span.start - b.span.start);
  return sheet.checks;
}
