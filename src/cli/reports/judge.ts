import type { JudgeFields } from "../../judge/result-line";
import type { JudgeRunSummary } from "../../judge/types";
import { LABEL_SIGNS } from "../../solution/types";
import { count, excerpt } from "../../support/words";
import { print } from "../output";
import { percent } from "./format";

function verdictText({ verdict, first_error, confidence, steered }: JudgeFields): string {
  if (verdict === null) return "no verdict";
  const details = [confidence != null && `${percent(confidence)}% sure`, steered && "steered"].filter(
    Boolean,
  );
  const place = first_error == null ? "" : `, first at step ${first_error + 1}`;
  return `${verdict}${place}${details.length > 0 ? ` (${details.join(", ")})` : ""}`;
}

/** All that the judge said of one solution or pair. */
export function printJudgement(result: JudgeFields): void {
  if (result.skipped) return print("Not judged: the PRM did not flag it.");
  for (const part of result.rounds ?? [result]) {
    if ("swapped" in part)
      print(
        `With ${part.swapped ? 'B shown first, which the judge calls "A"' : "A shown first"}: ${part.verdict ?? "no verdict"}`,
      );
    for (const { name, weight } of part.rubric ?? [])
      print(`  ${name}${weight === null ? "" : ` (${percent(weight)}%)`}`);
    if (part.own_solution) print(`The judge's own solution:\n${part.own_solution}\n`);
    if (part.evaluation) print(`${part.evaluation}\n`);
  }
  for (const [at, { verdict, label, reason }] of (result.steps ?? []).entries()) {
    const word = label == null ? verdict : LABEL_SIGNS[label];
    if (word || reason) print(`Step ${at + 1}, ${word ?? "no verdict"}${reason && `: ${reason}`}`);
  }
  if (result.correction)
    print(`\nSuggested for step ${result.correction.step + 1}: ${result.correction.text}`);
  print(`\nVerdict of ${result.judge}: ${verdictText(result)}`);
  for (const note of result.notes ?? []) print(note);
}

export function printJudgedRow(line: JudgeFields & { row: number; attempt?: number }): void {
  if (line.skipped) return;
  const reason = line.first_error == null ? "" : line.steps?.[line.first_error].reason;
  const place = `${line.row + 1}${line.attempt === undefined ? "" : `.${line.attempt + 1}`}`;
  print(`Row ${place}: ${verdictText(line)}${reason ? `. ${excerpt(reason, 120)}` : ""}`);
}

export function printJudgeSummary({ rows, skipped, failed, verdicts, out, labels }: JudgeRunSummary): void {
  const amounts = Object.entries({ ...verdicts, "not flagged": skipped, failed }).filter(
    ([, amount]) => amount > 0,
  );
  const parts = amounts.map(([name, amount]) => `${amount} ${name === "none" ? "without a verdict" : name}`);
  print(`\n${count(rows, "row")}: ${parts.join(", ")}.`);
  if (out) print(`Results: ${out}`);
  if (labels) print(`Model-labelled ${count(labels.solutions, "solution")}: ${labels.path}`);
}
