import { bestOfN } from "../../operations/best-of-n";
import type { BestOfNReport } from "../../search/types";
import { count } from "../../support/words";
import { operationCommand } from "../operation-command";
import { print, printReport, printTable, tell } from "../output";
import { percent, reportFailures } from "../reports/format";

export const addBestOfNCommand = operationCommand(bestOfN, ({ json, ranking, winners: out }) => ({
  async result({ report, winners }) {
    if (json || ranking) await printReport({ ...report, ranked: ranking ? report.ranked : undefined });
    else printCurve(report);
    if (out) tell(`Wrote ${count(winners, "winner")} to ${out}`);
    reportFailures(report.failures);
  },
}));

function printCurve({
  model,
  reducer,
  outcome: isOutcome,
  problems,
  curve,
  match,
  notes,
}: BestOfNReport): void {
  if (match) {
    print(
      `Accuracy on ${count(problems, "problem")}, in percent. Scores: ${model}${isOutcome ? "" : `, reduced by ${reducer}`}.\n`,
    );
    const shown = curve.filter(({ n }) => Number.isInteger(Math.log2(n)) || n === curve.length);
    printTable([
      ["N", "Vote", "Best-of-N", "Weighted vote", "Oracle"],
      ...shown.map(({ n, vote, bestOfN, weightedVote, oracle }) => [
        String(n),
        ...[vote, bestOfN, weightedVote, oracle].map(percent),
      ]),
    ]);
    const outcome = match.bestOfN === null ? "never reaches that" : `reaches that at N = ${match.bestOfN}`;
    print(
      `\nMajority voting peaks at ${percent(match.accuracy)}, with N = ${match.voteN}. Best-of-N ${outcome}.`,
    );
  }
  for (const note of notes) print(note);
}
