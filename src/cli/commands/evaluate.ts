import { evaluate } from "../../operations/evaluate";
import { operationCommand } from "../operation-command";
import { printReport } from "../output";
import { printEvaluation } from "../reports/evaluation";
import { reportFailures } from "../reports/format";

export const addEvaluateCommand = operationCommand(evaluate, ({ json }) => ({
  async result(evaluation) {
    await (json ? printReport : printEvaluation)(evaluation);
    reportFailures(evaluation.failures);
  },
}));
