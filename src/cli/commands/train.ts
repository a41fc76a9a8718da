import type { Estimate } from "../../evaluate/types";
import { train } from "../../operations/train";
import { sum } from "../../support/numbers";
import { count } from "../../support/words";
import { storedCard } from "../../train/card";
import type { ModelCard, TrainingCurves } from "../../train/types";
import { operationCommand } from "../operation-command";
import { print, printJson, printTable, tell } from "../output";

export const addTrainCommand = operationCommand(train, ({ json, out }) => ({
  update: tellLoss,
  result(card) {
    if (card.conflicts.summary) tell(card.conflicts.summary);
    if (json) printJson(storedCard(card));
    else printCard(card, out ?? card.name);
    if ([...card.data, card.meta].some((source) => source?.badRows)) process.exitCode = 1;
  },
}));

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
