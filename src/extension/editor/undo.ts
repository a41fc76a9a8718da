import type { Context } from "../context";
import { inform } from "../notify";
import type { RatedDocument } from "./rated-document";

/** Takes back the file's last label, and goes to the step where it was made. Gives that step, if it is still there. */
export async function undoIn(context: Context, rated: RatedDocument): Promise<number | undefined> {
  const undone = rated.path && (await context.labelling.undo(rated.path));
  if (!undone) return void inform("There is no label to undo in this file.");
  // Problems and steps may have been inserted since, so both are looked for by their text.
  const { problem, steps } = undone.solution;
  const problems = rated.solutions.map(({ subject }) => subject.solution.problem);
  const solution = nearestIndex(problems, problem, undone.row ?? 0);
  if (solution < 0 || undone.step === undefined) return undefined;
  rated.focus(solution);
  const found = nearestIndex(rated.subject.solution.steps, steps[undone.step], undone.step);
  const step = found < 0 ? undone.step : found;
  if (!rated.parsed.steps[step]) return undefined;
  rated.revealStep(step);
  return step;
}

const nearestIndex = (texts: string[], text: string, was: number): number =>
  texts[was] === text ? was : texts.indexOf(text);
