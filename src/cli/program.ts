import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { InputError, isCancellation, messageOf } from "../support/errors";
import { addScoreCommand } from "./commands/score";
import { addInspectCommand } from "./commands/inspect";
import { addExportCommand } from "./commands/export";
import { addModelCommand } from "./commands/model";
import { addJudgeCommand } from "./commands/judge";
import { addAskCommand, addSummariseCommand } from "./commands/ask";
import { addEstimateCommand } from "./commands/estimate";
import { addEvaluateCommand } from "./commands/evaluate";
import { addGroupsCommand } from "./commands/groups";
import { addQueryCommand } from "./commands/query";
import { addReportCommand } from "./commands/report";
import { addBestOfNCommand } from "./commands/best-of-n";
import { addSearchCommand } from "./commands/search";
import { addRolloutCommand } from "./commands/rollout";
import { addTrainCommand } from "./commands/train";
import { addBundleCommand } from "./commands/bundle";
import { addServeCommand } from "./commands/serve";
import { addMcpCommand } from "./commands/mcp";
import { addCacheCommand } from "./commands/cache";
import { addDoctorCommand } from "./commands/doctor";
import { addCudaCommand } from "./commands/cuda";
import { tell } from "./output";

const COMMANDS = [
  addScoreCommand,
  addInspectCommand,
  addQueryCommand,
  addExportCommand,
  addModelCommand,
  addJudgeCommand,
  addAskCommand,
  addSummariseCommand,
  addEstimateCommand,
  addEvaluateCommand,
  addGroupsCommand,
  addReportCommand,
  addBestOfNCommand,
  addSearchCommand,
  addRolloutCommand,
  addTrainCommand,
  addBundleCommand,
  addServeCommand,
  addMcpCommand,
  addCacheCommand,
  addDoctorCommand,
  addCudaCommand,
];

/** Runs one command line and gives its exit code. A command whose rows partly failed sets `process.exitCode`. */
export async function runCli(args: string[]): Promise<number> {
  const program = new Command("misstep")
    .description("Shows where step-by-step reasoning goes wrong.")
    .version(version)
    .showHelpAfterError("Add --help to see the options.")
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);
  try {
    await program.parseAsync(args, { from: "user" });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    tell(isCancellation(error) ? "Cancelled." : `misstep: ${messageOf(error)}`);
    if (process.env.MISSTEP_DEBUG) console.error(error);
    return error instanceof InputError ? 2 : 1;
  } finally {
    process.exitCode = undefined;
  }
}
