import { access, constants } from "node:fs/promises";
import { dirname } from "node:path";
import { type Command, Option } from "commander";
import { type Dataset, openDataset } from "../../datasets/open";
import type { DeviceChoice } from "../../models/types";
import { openScorer } from "../../scoring/open";
import { emptySummary, scoreDataset, scorePathOf, tally } from "../../scoring/score-dataset";
import { type RatingOptions, REDUCERS } from "../../scoring/types";
import { causeOf } from "../../support/errors";
import type { Job } from "../../support/job";
import { deviceOption, jsonOption, modelOption, modelRequest, numberBetween } from "../options";
import { drained, printJson, tell, withJob } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";
import { ScoreReport } from "../score-report";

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
    .option(
      "--out <file>",
      "where results are stored and resumed from (default without --json: beside a dataset)",
    )
    .option(
      "--threshold <score>",
      "in place of the model's own, for finding the first error",
      numberBetween(0, 1),
    )
    .addOption(
      new Option("--reducer <name>", "how step scores become the solution's")
        .choices(REDUCERS)
        .default("min"),
    )
    .addOption(jsonOption());
  addReadOptions(command).action((file: string, flags: Flags) => withJob((job) => score(file, flags, job)));
}

async function score(file: string, flags: Flags, job: Job): Promise<void> {
  const dataset = await openDataset(file, readOptionsOf(flags));
  const scorer = await openScorer(modelRequest(flags.model, flags), job);
  try {
    const out = flags.out ?? (flags.json ? undefined : await pathBeside(dataset, scorer.info.name));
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
  } finally {
    await scorer.dispose();
  }
}

async function pathBeside({ path, isDocument }: Dataset, model: string): Promise<string | undefined> {
  if (isDocument) return undefined;
  try {
    await access(dirname(path), constants.W_OK);
    return scorePathOf(path, model);
  } catch (error) {
    tell(`Results will not be saved beside ${path}: ${causeOf(error)}. Name another place with --out.`);
  }
}
