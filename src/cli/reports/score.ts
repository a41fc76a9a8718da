import { firstMarked, shownFirstError, stepLevels } from "../../scoring/levels";
import { BLIND } from "../../scoring/rate";
import { ratingOf, type ScoreLine } from "../../scoring/score-dataset";
import type {
  Rating,
  ScoreRecord,
  ScorerInfo,
  ScoringSummary,
  StepLevel,
  StepScore,
} from "../../scoring/types";
import { count, excerpt } from "../../support/words";
import { headlineOf, mishapOf } from "../../trace/words";
import { print, tell } from "../output";

const WORST_SHOWN = 10;
const ERRORS_SHOWN = 50;
const MARKS: Partial<Record<StepLevel, string>> = { proved: "✗", "first-error": "✗", carried: "↓" };
const VERDICT_WORDS = { correct: "pass", neutral: "   0", incorrect: "fail" };

type Scored = ScoreRecord & { row: number; attempt?: number };

/** What `misstep score` shows a person: every step of a solution file, or a dataset's worst rows. */
export class ScoreReport {
  private worst: { line: Scored; rank: number }[] = [];
  private errors = 0;
  private mishaps = 0;
  private unseen = 0;

  add(line: ScoreLine, isDocument: boolean): void {
    if (!("error" in line) && line.low_confidence?.includes(BLIND)) this.unseen++;
    if ("error" in line) {
      if (++this.errors <= ERRORS_SHOWN) tell(`Row ${line.row + 1}, ${line.error}`);
      if (this.errors === ERRORS_SHOWN + 1) tell("More rows fail; --json lists them all.");
    } else if (isDocument) printSteps(line);
    else this.keepIfBad(line);
  }

  private keepIfBad(line: Scored): void {
    const rank = rankOf(line);
    if (rank === null) return;
    if (mishapOf(line.trace)) this.mishaps++;
    this.worst = [...this.worst, { line, rank }].sort((a, b) => a.rank - b.rank).slice(0, WORST_SHOWN);
  }

  finish({
    model,
    out,
    isDocument,
    ...summary
  }: ScoringSummary & { model: ScorerInfo; out?: string; isDocument: boolean }): void {
    if (!isDocument) {
      if (this.worst.length > 0) print("Worst first:");
      for (const { line } of this.worst) printWorstStep(line);
      const failed = summary.failedRows > 0 ? ` ${count(summary.failedRows, "row")} failed.` : "";
      const mishaps =
        this.mishaps > 0
          ? ` ${count(this.mishaps, "trace loops or is", "traces loop or are")} truncated.`
          : "";
      print(
        `\nScored ${count(summary.solutions, "solution")} (${count(summary.steps, "step")}): ${summary.flagged} with a likely error.${mishaps}${failed}`,
      );
      if (this.unseen > 0)
        print(
          `${count(this.unseen, "solution comes", "solutions come")} with an image, which this model cannot see.`,
        );
    }
    const { name, device, kind } = model;
    print(
      `Model: ${name} on ${device}.${kind === "builtin" ? " Its scores are rough estimates. Only the exact checks prove an error." : ""}`,
    );
    if (out) print(`Results: ${out}`);
  }
}

/** The built-in model's low score is no reason to read a solution whose answer is right. */
const isSuspect = (rating: Rating): boolean =>
  !(rating.triage && rating.answerCorrect) || shownFirstError(rating) >= 0;

/** Lower is worse; null for a solution that is not worth listing. An agent's run may have findings and no score. */
function rankOf(line: Scored): number | null {
  if (mishapOf(line.trace)) return -1;
  if (line.score === null) return shownFirstError(ratingOf(line)) >= 0 ? 0 : null;
  return isSuspect(ratingOf(line)) ? line.score : null;
}

function printSteps(line: Scored): void {
  const { steps, answer, low_confidence } = line;
  const rating = ratingOf(line);
  const levels = stepLevels(rating);
  const remark = (text: string): void => print(`${" ".repeat(13)}↳ ${text}`);
  for (const [at, step] of steps.entries()) {
    const mark = MARKS[levels[at]] ?? " ";
    print(`${mark} ${String(at + 1).padStart(3)}  ${scoreText(step)}  ${excerpt(step.text, width() - 13)}`);
    for (const { message, corrected_at } of step.findings)
      remark(corrected_at == null ? message : `${message} (corrected in step ${corrected_at + 1})`);
    for (const { kind, message, doubt } of step.hints ?? []) {
      if (doubt) remark(`warning: ${message}`);
      else if (kind === "unchecked") remark(message);
    }
    if (step.score === null && !low_confidence && (!line.outcome || line.score === null))
      remark(`not scored: ${step.reason}`);
  }
  const headline = headlineOf(line.trace, steps.length);
  print(`\n${headline ? `${headline.text}.` : verdictOf(rating)}`);
  if (line.outcome && line.score !== null) print(`Score of the whole response: ${line.score.toFixed(2)}`);
  if (answer !== null) print(`Final answer: ${excerpt(answer, 100)}`);
  if (low_confidence) print(`Low confidence: ${low_confidence}`);
}

function scoreText(step: StepScore): string {
  if (step.score === null) return "   –";
  return step.verdict ? VERDICT_WORDS[step.verdict] : step.score.toFixed(2);
}

function verdictOf(rating: Rating): string {
  const levels = stepLevels(rating);
  const step = firstMarked(levels);
  if (step >= 0) {
    if (levels[step] === "proved" && step !== rating.firstError)
      return `First proved error: step ${step + 1}.`;
    const reason = step === rating.firstError ? "" : "The answer is wrong. ";
    return `${reason}Likely first error: step ${step + 1}.`;
  }
  if (rating.outcome) return "An outcome reward model scores no steps.";
  if (levels.includes("unscored")) return "Not every step is scored.";
  return rating.answerCorrect
    ? "The answer is right, and no step is proved wrong."
    : "No step is likely to be wrong.";
}

function printWorstStep(line: Scored): void {
  const { row, attempt, id, score, steps } = line;
  const marked = shownFirstError(ratingOf(line));
  const lowest = steps.findIndex((step) => step.score === score);
  const at = marked >= 0 ? marked : Math.max(0, lowest);
  const place = `row ${row + 1}${attempt === undefined ? "" : `.${attempt + 1}`}${id === null ? "" : ` (${excerpt(String(id), 24)})`}`;
  const headline = headlineOf(line.trace, steps.length);
  const what = headline
    ? `: ${headline.text}`
    : line.outcome && marked < 0
      ? `: ${steps[0].text}`
      : `, step ${at + 1}: ${steps[at].findings[0]?.message ?? steps[at].text}`;
  print(excerpt(`${steps[lowest] ? scoreText(steps[lowest]) : score!.toFixed(2)} ${place}${what}`, width()));
}

function width(): number {
  return Math.max(60, process.stdout.columns || 100);
}
