import { auditJson } from "../../audit/json";
import { report } from "../../operations/report";
import { operationCommand } from "../operation-command";
import { print, printJson } from "../output";
import { auditFollower, printAudit } from "../reports/audit";
import { reportFailures } from "../reports/format";

export const addReportCommand = operationCommand(report, ({ json, out, follow }) => ({
  update: json ? (audit) => printJson(auditJson(audit)) : auditFollower(),
  result({ audit }) {
    if (!audit || follow) return;
    reportFailures(audit.failures);
    if (json) return printJson({ ...auditJson(audit), out });
    printAudit(audit);
    if (out) print(`\nWrote ${out}.`);
  },
}));
