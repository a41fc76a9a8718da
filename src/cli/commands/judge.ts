import { judge } from "../../operations/judge";
import { operationCommand } from "../operation-command";
import { printJson } from "../output";
import { linePrinter } from "../reports/format";
import { printJudgedRow, printJudgement, printJudgeSummary } from "../reports/judge";

export const addJudgeCommand = operationCommand(judge, ({ json }) => ({
  line: linePrinter(json, (line) => (line.isDocument ? printJudgement : printJudgedRow)(line)),
  result({ comparison, summary, isDocument }) {
    if (comparison) return json ? printJson({ row: 0, id: null, ...comparison }) : printJudgement(comparison);
    if (!json && !isDocument) printJudgeSummary(summary);
  },
}));
