import type { ScoreLine } from "../../scoring/score-dataset";
import type { ScoreRecord, ScorerInfo, ScoringSummary } from "../../scoring/types";
import { count, excerpt } from "../../support/words";
import { print, tell } from "../output";

const WORST_SHOWN = 10;
const ERRORS_SHOWN = 50;

type Scored = ScoreRecord & { row: number; attempt?: number };

/** What `misstep score` shows a person: every step of a solution file, or a dataset's worst rows. */
export class ScoreReport {
  private worst: Scored[] = [];
  private errors = 0;

  constructor(
    private readonly model: ScorerInfo,
    private readonly isDocument: boolean,
  ) {}

  add(line: ScoreLine): void {
    if ("error" in line) {
      if (++this.errors <= ERRORS_SHOWN) tell(`Row ${line.row + 1}, ${line.error}`);
      if (this.errors === ERRORS_SHOWN + 1) tell("More rows fail; --json lists them all.");
    } else if (this.isDocument) printSteps(line);
    else if (line.score !== null)
      this.worst = [...this.worst, line].sort((a, b) => a.score! - b.score!).slice(0, WORST_SHOWN);
  }

  finish(summary: ScoringSummary, out: string | undefined): void {
    if (!this.isDocument) {
      if (this.worst.length > 0) print("Worst first:");
      for (const line of this.worst) printWorstStep(line);
      const failed = summary.failedRows > 0 ? ` ${count(summary.failedRows, "row")} failed.` : "";
      print(
        `\nScored ${count(summary.solutions, "solution")} (${count(summary.steps, "step")}): ${summary.flagged} with a likely error.${failed}`,
      );
    }
    const { name, device, kind } = this.model;
    print(
      `Model: ${name} on ${device}.${kind === "builtin" ? " Its scores are for triage; only findings are proved." : ""}`,
    );
    if (out) print(`Results: ${out}`);
  }
}

function printSteps({ steps, first_error, answer, low_confidence }: Scored): void {
  for (const [at, step] of steps.entries()) {
    const mark = at === first_error || step.findings.length > 0 ? "✗" : " ";
    print(
      `${mark} ${String(at + 1).padStart(3)}  ${step.score?.toFixed(2) ?? "   –"}  ${excerpt(step.text, width() - 13)}`,
    );
    for (const { message } of step.findings) print(`${" ".repeat(13)}↳ ${message}`);
    if (step.score === null && !low_confidence) print(`${" ".repeat(13)}↳ not scored: ${step.reason}`);
  }
  print(`\n${verdictOf(steps, first_error)}`);
  if (answer !== null) print(`Final answer: ${excerpt(answer, 100)}`);
  if (low_confidence) print(`Low confidence: ${low_confidence}`);
}

function verdictOf(steps: Scored["steps"], firstError: number | null): string {
  const proved = steps.findIndex(({ findings }) => findings.length > 0);
  if (proved >= 0 && proved < (firstError ?? Infinity)) return `First proved error: step ${proved + 1}.`;
  if (firstError !== null) return `Likely first error: step ${firstError + 1}.`;
  return steps.some(({ score }) => score === null)
    ? "Not every step is scored."
    : "No step is likely to be wrong.";
}

function printWorstStep({ row, attempt, id, score, first_error, steps }: Scored): void {
  const at =
    first_error ??
    Math.max(
      0,
      steps.findIndex((step) => step.score === score),
    );
  const place = `row ${row + 1}${attempt === undefined ? "" : `.${attempt + 1}`}${id === null ? "" : ` (${excerpt(String(id), 24)})`}`;
  print(
    excerpt(
      `${score!.toFixed(2)} ${place}, step ${at + 1}: ${steps[at].findings[0]?.message ?? steps[at].text}`,
      width(),
    ),
  );
}

function width(): number {
  return Math.max(60, process.stdout.columns || 100);
}
