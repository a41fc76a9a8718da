import type { Command } from "commander";
import { openDataset } from "../../datasets/open";
import { compare } from "../../judge/compare";
import { prepareJudge } from "../../judge/judge";
import { JUDGED_ENDING, judgeDataset, type JudgeLine } from "../../judge/judge-dataset";
import { pairOfFiles } from "../../judge/pair-of-files";
import { judgeFields } from "../../judge/result-line";
import type { DeviceChoice } from "../../models/types";
import type { Job } from "../../support/job";
import { addJudgeOptions, type JudgeFlags, judgeOptionsOf } from "../generation-options";
import { deviceOption, jsonOption, modelOption, seedOption, wholeNumber } from "../options";
import { printJson } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";
import { linePrinter } from "../reports/format";
import { printJudgedRow, printJudgement, printJudgeSummary } from "../reports/judge";
import { outOption, resultPath } from "../result-path";
import { type Models, withModels } from "../with-models";

interface Flags extends ReadFlags, JudgeFlags {
  judge: string;
  question?: string;
  step?: number;
  onlyDoubted?: boolean;
  model?: string;
  device: DeviceChoice;
  out?: string;
  json?: boolean;
}

export function addJudgeCommand(program: Command): void {
  const command = program
    .command("judge")
    .description("have a language model explain the steps of solutions, or compare responses")
    .argument("<file>", "a solution, or a dataset of solutions or pairs")
    .argument("[other]", "a second response, to compare with the first")
    .requiredOption("--judge <model>", "a chat model's name or folder, or a server URL")
    .option("--question <text>", "what was asked, when two files hold only the responses")
    .option("--step <n>", "explain only this step, counting from 1", wholeNumber(1))
    .option("--only-doubted", "judge only the rows that --model doubts")
    .addOption(modelOption())
    .addOption(deviceOption())
    .addOption(seedOption())
    .addOption(outOption())
    .addOption(jsonOption());
  addReadOptions(addJudgeOptions(command)).action((file: string, other: string | undefined, flags: Flags) =>
    withModels(flags, (open, job) =>
      other ? compareFiles([file, other], flags, open, job) : judgeFile(file, flags, open, job),
    ),
  );
}

async function compareFiles(files: [string, string], flags: Flags, open: Models, job: Job): Promise<void> {
  const pair = await pairOfFiles(files, { ...flags, read: readOptionsOf(flags) }, job);
  const judge = await prepareJudge(await open.language(flags.judge), judgeOptionsOf(flags));
  const result = judgeFields(await compare(judge, pair, job));
  if (flags.json) printJson({ row: 0, id: null, ...result });
  else printJudgement(result);
}

async function judgeFile(file: string, flags: Flags, open: Models, job: Job): Promise<void> {
  const read = readOptionsOf(flags);
  const dataset = await openDataset(file, read);
  const judge = await prepareJudge(await open.language(flags.judge), judgeOptionsOf(flags));
  const summary = await judgeDataset(
    judge,
    file,
    {
      read,
      out: await resultPath(dataset, file + JUDGED_ENDING, flags),
      imageRoot: flags.imageRoot,
      step: flags.step && flags.step - 1,
      doubtedBy: flags.onlyDoubted ? await open.scorer(flags.model) : undefined,
      onLine: linePrinter<JudgeLine>(flags.json, dataset.isDocument ? printJudgement : printJudgedRow),
    },
    job,
  );
  if (!flags.json && !dataset.isDocument) printJudgeSummary(summary);
}
