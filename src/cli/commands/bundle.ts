import { type Command, Option } from "commander";
import { type Judge, prepareJudge } from "../../judge/judge";
import type { DeviceChoice } from "../../models/types";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { snakeCaseKeys } from "../../support/snake-case";
import { count } from "../../support/words";
import { createBundle } from "../../train/bundle/create";
import { type BundleSummary, type Recipe, RECIPES } from "../../train/bundle/types";
import { addJudgeOptions, type JudgeFlags, judgeOptionsOf } from "../generation-options";
import { deviceOption, jsonOption, numberBetween, seedOption } from "../options";
import { print, printJson } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";
import { type Models, withModels } from "../with-models";

interface Flags extends ReadFlags, JudgeFlags {
  recipe: Recipe;
  out: string;
  base?: string;
  validation?: number;
  domainWeights?: string;
  trustUnlabelled?: boolean;
  personOnly?: boolean;
  judge?: string;
  corrector?: string;
  device: DeviceChoice;
  json?: boolean;
}

export function addBundleCommand(program: Command): void {
  const command = program
    .command("bundle")
    .description("write a folder that trains a model on GPUs with one command")
    .argument("<files...>", "labelled datasets, or label logs")
    .addOption(new Option("--recipe <name>", "what to train").choices(RECIPES).makeOptionMandatory())
    .requiredOption("--out <folder>", "a new or empty folder")
    .option("--base <model>", "the checkpoint to start from: a Hub id or a folder")
    .option("--validation <share>", "the share of problems to hold out (default: 0.1)", numberBetween(0, 0.9))
    .option(
      "--domain-weights <path>",
      "for prm: a trained model's folder, its card, or JSON weights by domain",
    )
    .option("--trust-unlabelled", "for sft: also take solutions that have no labels")
    .option("--person-only", "use only labels that people gave in Misstep")
    .option("--judge <model>", "for sft: train on this judge's traces, rather than on good solutions")
    .option("--corrector <model>", "rewrites the traces that end in a wrong verdict (default: the judge)")
    .addOption(deviceOption())
    .addOption(seedOption())
    .addOption(jsonOption());
  addReadOptions(addJudgeOptions(command, ["--votes", "--no-steer", "--image-root"])).action(
    (files: string[], flags: Flags) => withModels(flags, (open, job) => run(files, flags, open, job)),
  );
}

async function run(files: string[], flags: Flags, open: Models, job: Job): Promise<void> {
  const {
    judge,
    corrector,
    validation: validationShare,
    domainWeights: domainWeightsFile,
    personOnly,
  } = flags;
  if (corrector && !judge) throw new InputError("--corrector needs --judge, whose traces it corrects.");
  const judgeNamed = async (name: string): Promise<Judge> =>
    prepareJudge(await open.language(name), judgeOptionsOf(flags));
  const judges = judge
    ? { first: await judgeNamed(judge), second: corrector ? await judgeNamed(corrector) : undefined }
    : undefined;
  const read = { ...readOptionsOf(flags), personOnly };
  const summary = await createBundle(
    files,
    { ...flags, validationShare, domainWeightsFile, read, judges },
    job,
  );
  if (flags.json) printJson(snakeCaseKeys(summary));
  else printSummary(summary);
  if (summary.failed > 0) process.exitCode = 1;
}

function printSummary({
  out,
  base,
  trainRows,
  validationRows,
  unused,
  failed,
  traces,
  command,
}: BundleSummary): void {
  print(
    `Wrote ${out}: ${count(trainRows, "row")} for training and ${validationRows} for validation, to train ${base}.`,
  );
  if (traces)
    print(`Traces: ${traces.kept} right at once, ${traces.corrected} corrected, ${traces.dropped} dropped.`);
  if (unused > 0) print(`${count(unused, "row")} held nothing for this recipe.`);
  if (failed > 0) print(`${count(failed, "row")} failed.`);
  print(`In that folder, run "pip install -r requirements.txt", then "${command}".`);
}
