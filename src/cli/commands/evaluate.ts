import type { Command } from "commander";
import type { Contender } from "../../evaluate/contender";
import { evaluate } from "../../evaluate/evaluate";
import { prepareJudge } from "../../judge/judge";
import type { DeviceChoice } from "../../models/types";
import type { RatingOptions } from "../../scoring/types";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { snakeCaseKeys } from "../../support/snake-case";
import {
  addJudgeOptions,
  type JudgeFlags,
  judgeOptionsOf,
  reducerOption,
  repeated,
} from "../generation-options";
import { deviceOption, jsonOption, modelOption, numberBetween, seedOption } from "../options";
import { printJson } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";
import { printEvaluation } from "../reports/evaluation";
import { reportFailures } from "../reports/format";
import { type Models, withModels } from "../with-models";

interface Flags extends ReadFlags, JudgeFlags, RatingOptions {
  model?: string[];
  judge?: string[];
  personOnly?: boolean;
  device: DeviceChoice;
  json?: boolean;
}

export function addEvaluateCommand(program: Command): void {
  const command = program
    .command("evaluate")
    .description("measure a PRM or a judge against gold labels; name two to compare them")
    .argument("<files...>", "datasets with step labels or preferences, or label logs")
    .addOption(modelOption().argParser(repeated))
    .option("--judge <model>", "a chat model's name or folder, or a server URL", repeated)
    .option(
      "--threshold <score>",
      "in place of the model's own, for finding the first error",
      numberBetween(0, 1),
    )
    .addOption(reducerOption())
    .option("--person-only", "count only labels that people gave in Misstep, not the file's")
    .addOption(deviceOption())
    .addOption(seedOption())
    .addOption(jsonOption());
  addReadOptions(addJudgeOptions(command)).action((files: string[], flags: Flags) =>
    withModels(flags, (open, job) => run(files, flags, open, job)),
  );
}

async function run(files: string[], flags: Flags, open: Models, job: Job): Promise<void> {
  const { judge: judges = [], model: models = judges.length > 0 ? [] : ["builtin"] } = flags;
  if (models.length + judges.length > 2) throw new InputError("Name one model or judge, or two to compare.");
  const contenders: Contender[] = [];
  for (const name of models) contenders.push({ scorer: await open.scorer(name) });
  for (const name of judges)
    contenders.push({ judge: await prepareJudge(await open.language(name), judgeOptionsOf(flags)) });
  const read = { ...readOptionsOf(flags), personOnly: flags.personOnly };
  const evaluation = await evaluate(files, contenders, { ...flags, read }, job);
  if (flags.json) printJson(snakeCaseKeys(evaluation));
  else printEvaluation(evaluation);
  reportFailures(evaluation.failures);
}
