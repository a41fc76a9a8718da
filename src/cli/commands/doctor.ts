import type { Command } from "commander";
import { checkDevices } from "../../models/doctor/doctor";
import { reportText } from "../../models/doctor/report-text";
import { jsonOption } from "../options";
import { print, printReport, withJob } from "../output";

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("test the CPU and each GPU, and say what to do about those that do not work")
    .addOption(jsonOption())
    .action(async ({ json }) => {
      const report = await withJob((job) => checkDevices(job));
      if (json) await printReport(report);
      else print(reportText(report));
      if (!report.devices[0].works) process.exitCode = 1;
    });
}
