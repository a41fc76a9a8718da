import { bundle } from "../../operations/bundle";
import { count } from "../../support/words";
import type { BundleSummary } from "../../train/bundle/types";
import { operationCommand } from "../operation-command";
import { print, printReport, tell } from "../output";

export const addBundleCommand = operationCommand(bundle, ({ json }) => ({
  async result(summary) {
    if (summary.conflicts.summary) tell(summary.conflicts.summary);
    await (json ? printReport : printSummary)(summary);
    if (summary.failed > 0) process.exitCode = 1;
  },
}));

function printSummary({
  out,
  base,
  trainRows,
  validationRows,
  unused,
  flagged,
  failed,
  traces,
  command,
}: BundleSummary): void {
  print(
    `Wrote ${out}: ${count(trainRows, "row")} for training and ${validationRows} for validation, to train ${base}.`,
  );
  if (traces)
    print(`Traces: ${traces.kept} right at once, ${traces.corrected} corrected, ${traces.dropped} dropped.`);
  if (unused > 0) print(`${count(unused, "row")} held nothing for this recipe.`);
  if (flagged > 0) print(`Left out ${count(flagged, "row")} flagged as a bad problem.`);
  if (failed > 0) print(`${count(failed, "row")} failed.`);
  print(`In that folder, run "pip install -r requirements.txt", then "${command}".`);
}
