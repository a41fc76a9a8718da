import { rollout } from "../../operations/rollout";
import { count } from "../../support/words";
import { operationCommand } from "../operation-command";
import { print } from "../output";
import { linePrinter } from "../reports/format";

export const addRolloutCommand = operationCommand(rollout, ({ json }) => ({
  line: linePrinter(json, (line) => {
    if ("skipped" in line) return;
    const tallies = line.steps.map(({ score, times }) => (times === null ? "–" : `${score}/${times}`));
    print(`Row ${line.row + 1}: ${tallies.join(" ")}  ${firstErrorText(line.first_error)}`);
  }),
  result({ labelledSteps, labels, skipped, out }) {
    if (json) return;
    print(`\n${count(labelledSteps, "step")} model-labelled in ${labels}`);
    if (skipped > 0) print(`Left out ${count(skipped, "solution")} without a gold answer.`);
    if (out) print(`Results: ${out}`);
  },
}));

function firstErrorText(step: number | null): string {
  if (step === null) return "not labelled: the generator cannot solve this problem";
  return step < 0 ? "no error" : `first error at step ${step + 1}`;
}
