import type { Command } from "commander";
import { openDataset } from "../../datasets/open";
import type { DeviceChoice } from "../../models/types";
import { emptySummary, scoreDataset, scorePathOf, tally } from "../../scoring/score-dataset";
import type { RatingOptions } from "../../scoring/types";
import type { Job } from "../../support/job";
import { reducerOption } from "../generation-options";
import { deviceOption, jsonOption, modelOption, numberBetween } from "../options";
import { drained, printJson } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";
import { ScoreReport } from "../reports/score";
import { outOption, resultPath } from "../result-path";
import { type Models, withModels } from "../with-models";

interface Flags extends ReadFlags, RatingOptions {
  model?: string;
  device: DeviceChoice;
  out?: string;
  json?: boolean;
}

export function addScoreCommand(program: Command): void {
  const command = program
    .command("score")
    .description("rate each step of a solution file or a dataset")
    .argument("<file>")
    .addOption(modelOption())
    .addOption(deviceOption())
    .addOption(outOption())
    .option(
      "--threshold <score>",
      "in place of the model's own, for finding the first error",
      numberBetween(0, 1),
    )
    .addOption(reducerOption())
    .addOption(jsonOption());
  addReadOptions(command).action((file: string, flags: Flags) =>
    withModels(flags, (open, job) => score(file, flags, open, job)),
  );
}

async function score(file: string, flags: Flags, open: Models, job: Job): Promise<void> {
  const dataset = await openDataset(file, readOptionsOf(flags));
  const scorer = await open.scorer(flags.model);
  const out = (await resultPath(dataset, scorePathOf(file, scorer.info.name), flags)) ?? undefined;
  const summary = emptySummary();
  const report = new ScoreReport(scorer.info, dataset.isDocument);
  for await (const line of scoreDataset(dataset, scorer, { ...flags, out }, job)) {
    tally(summary, line);
    const { version, key, run, ...result } = line;
    if (flags.json) printJson(result);
    else report.add(line);
    await drained();
  }
  if (!flags.json) report.finish(summary, out);
  if (summary.failedRows > 0) process.exitCode = 1;
}
