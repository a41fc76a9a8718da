import { score } from "../../operations/score";
import { operationCommand } from "../operation-command";
import { drained, print } from "../output";
import { printLine } from "../reports/format";
import { ScoreReport } from "../reports/score";

export const addScoreCommand = operationCommand(score, ({ json }) => {
  const report = new ScoreReport();
  return {
    reading: print,
    line({ heading, ...line }) {
      if (heading && !json) print(`${line.row > 0 ? "\n" : ""}${heading}\n`);
      if (json) printLine(line);
      else report.add(line, line.isDocument);
      return drained();
    },
    result(summary) {
      if (!json) report.finish(summary);
      if (summary.failedRows > 0) process.exitCode = 1;
    },
  };
});
