import { evaluate } from "../../operations/evaluate";
import { operationCommand } from "../operation-command";
import { printReport, tell } from "../output";
import { printEvaluation } from "../reports/evaluation";
import { reportFailures } from "../reports/format";

export const addEvaluateCommand = operationCommand(evaluate, ({ json }) => ({
  async result(evaluation) {
    if (evaluation.conflicts.summary) tell(evaluation.conflicts.summary);
    if (json) for (const { warning } of evaluation.trainedOn) if (warning) tell(warning);
    await (json ? printReport : printEvaluation)(evaluation);
    reportFailures(evaluation.failures);
  },
}));
