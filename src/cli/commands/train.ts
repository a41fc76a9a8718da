import type { Command } from "commander";
import type { Estimate } from "../../evaluate/types";
import type { DeviceChoice } from "../../models/types";
import { sum } from "../../support/numbers";
import { count } from "../../support/words";
import { storedCard } from "../../train/card";
import { trainModel } from "../../train/train";
import type { ModelCard, TrainingCurves } from "../../train/types";
import { deviceOption, jsonOption, modelRequest, seedOption } from "../options";
import { print, printJson, printTable, tell, withJob } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";

interface Flags extends ReadFlags {
  out: string;
  model?: string;
  meta?: string;
  name?: string;
  replace?: boolean;
  personOnly?: boolean;
  device: DeviceChoice;
  seed: number;
  json?: boolean;
}

export function addTrainCommand(program: Command): void {
  const command = program
    .command("train")
    .description("adapt the built-in model to your labels, or fit a new head on an imported model")
    .argument("<files...>", "labelled datasets, or label logs")
    .requiredOption("--out <folder>", "a new or empty folder for the model")
    .option("--model <model>", "what to start from: builtin (the default), or a model's name or folder")
    .option("--meta <file>", "a small trusted set, by which to learn a weight for each source")
    .option("--name <name>", "what to call the model (default: the folder's name)")
    .option("--replace", "replace a model that is already in the folder")
    .option("--person-only", "use only labels that people gave in Misstep")
    .addOption(deviceOption())
    .addOption(seedOption())
    .addOption(jsonOption());
  addReadOptions(command).action(run);
}

async function run(files: string[], flags: Flags): Promise<void> {
  const read = { ...readOptionsOf(flags), personOnly: flags.personOnly };
  const request = { ...flags, files, read, model: modelRequest(flags.model, flags), onCurves: tellLoss };
  const card = await withJob((job) => trainModel(request, job));
  if (flags.json) printJson(storedCard(card));
  else printCard(card, flags.out);
  if ([...card.data, card.meta].some((source) => source?.badRows)) process.exitCode = 1;
}

function tellLoss({ loss }: TrainingCurves): void {
  if (loss.length === 0) return;
  const { epoch, training, validation } = loss.at(-1)!;
  tell(`Epoch ${epoch}: training loss ${training.toFixed(4)}, validation loss ${validation.toFixed(4)}`);
}

const shown = (estimate: Estimate | null | undefined): string =>
  estimate ? `${estimate.value.toFixed(3)} (${estimate.low.toFixed(3)} to ${estimate.high.toFixed(3)})` : "–";

function printCard(card: ModelCard, out: string): void {
  const origins = Object.entries(card.labelOrigins).map(([origin, steps]) => `${origin} ${steps}`);
  const steps = count(sum(card.data.map((source) => source.steps)), "labelled step");
  print(`Trained ${card.name} from ${card.base} on ${steps} (${origins.join(", ")}).`);
  print(`Kept epoch ${card.bestEpoch}; threshold ${card.threshold}.\n`);
  const rows = Object.entries({ loss: "Loss", auroc: "AUROC", f1: "First-error F1" } as const).map(
    ([key, title]) => [
      title,
      ...[card.before, card.after].map((figures) => shown(figures?.[key as keyof ModelCard["after"]])),
    ],
  );
  printTable([["Held out", "Before", "After"], ...rows]);
  if (card.meta) {
    print();
    printTable([
      ["Domain", "Weight"],
      ...Object.entries(card.domainWeights).map(([domain, weight]) => [domain, weight.toFixed(2)]),
    ]);
  }
  print(`\n${card.verdict}`);
  print(card.better ? `Use it with --model ${out}` : `It is saved in ${out} all the same.`);
}
