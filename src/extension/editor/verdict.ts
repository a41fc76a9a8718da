import { count } from "../../support/words";
import { headlineOf, mishapOf } from "../../trace/words";
import { cellOf } from "./notebooks";
import type { RatedDocument } from "./rated-document";

export interface Verdict {
  text: string;
  tooltip: string;
  command: string;
}

/** A document's verdict in a few words: its error nearest the cursor, or else what is known of all its solutions. */
export function verdictOf(rated: RatedDocument): Verdict {
  const subjects = rated.solutions.map(({ subject }) => subject);
  const toPanel = { command: "misstep.showPanel", tooltip: "Show the steps" };
  const failure = subjects.find(({ known }) => known.ratingError)?.known.ratingError;
  if (failure && !rated.isStale) return { ...toPanel, text: "$(error) Not rated", tooltip: failure };
  if (rated.isStale || subjects.some(({ known }) => !known.rating))
    return { ...toPanel, text: "$(loading~spin) Rating steps" };
  const { known, spec } = rated.subject;
  const headline = headlineOf(known.trace, spec.steps.length);
  if (headline)
    return { ...toPanel, text: `$(warning) Trace ${mishapOf(known.trace)}`, tooltip: headline.text };
  const marked = rated.nearestMarked;
  if (marked >= 0) {
    const { levels, firstMarked: step } = subjects[marked];
    const cell = cellOf(rated.document);
    const where = cell
      ? `Cell ${cell.index + 1}, step`
      : subjects.length > 1
        ? `Problem ${marked + 1}, step`
        : "Step";
    return {
      text: `$(warning) ${where} ${step + 1} ${levels[step] === "proved" ? "is wrong" : "may be wrong"}`,
      command: "misstep.goToFirstError",
      tooltip: "Go to the first error",
    };
  }
  const doubt = subjects.find(({ known }) => known.rating!.lowConfidence)?.known.rating!.lowConfidence;
  const answered = known.trace?.answer_first_at;
  if (doubt && answered != null) {
    const text = `$(map) Trace reaches its answer in step ${answered + 1} of ${spec.steps.length}`;
    return { ...toPanel, text, tooltip: `${doubt} Click for its map.` };
  }
  if (doubt) return { ...toPanel, text: "$(question) Low confidence", tooltip: doubt };
  const whole =
    subjects.length === 1 && subjects[0].known.rating!.outcome ? subjects[0].known.rating!.score : null;
  if (whole !== null) return { ...toPanel, text: `Response scores ${whole.toFixed(2)}` };
  const levels = subjects.flatMap((subject) => subject.levels);
  const unscored = levels.filter((level) => level === "unscored").length;
  if (unscored > 0 || levels.length === 0)
    return {
      ...toPanel,
      text: `$(question) ${unscored ? `${count(unscored, "step")} not rated` : "No steps"}`,
    };
  const rest = subjects.length > 1 ? count(subjects.length, "problem") : count(levels.length, "step");
  const leftOut = rated.leftOut.filter(({ hasMaths }) => hasMaths).length;
  if (leftOut > 0)
    return {
      text: `$(question) No likely error in ${rest}, ${count(leftOut, "passage")} not rated`,
      command: "misstep.splitProblems",
      tooltip: "Some text is in no solution. Click to change how the file is split into problems.",
    };
  return { ...toPanel, text: `$(check) No likely error in ${rest}` };
}
