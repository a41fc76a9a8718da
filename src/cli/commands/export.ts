import { pairOriginsSentence } from "../../datasets/export/pair-origins";
import { exportData } from "../../operations/export";
import { count } from "../../support/words";
import { operationCommand } from "../operation-command";
import { print, printReport, tell } from "../output";

export const addExportCommand = operationCommand(exportData, ({ json }) => ({
  async result(summary) {
    for (const omission of summary.leftOut) tell(`Left out ${omission}.`);
    for (const note of [summary.conflicts.summary, pairOriginsSentence(summary)]) if (note) tell(note);
    if (json) await printReport(summary);
    else for (const { path, rows } of summary.files) print(`Wrote ${count(rows, "row")} to ${path}`);
    if (summary.unreadableRows > 0) process.exitCode = 1;
  },
}));
