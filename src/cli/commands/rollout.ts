import type { Command } from "commander";
import { openDataset } from "../../datasets/open";
import type { DeviceChoice } from "../../models/types";
import { rolloutDataset, type RolloutLine, ROLLOUTS_ENDING } from "../../search/rollout-dataset";
import type { RolloutOptions } from "../../search/types";
import type { Job } from "../../support/job";
import { count } from "../../support/words";
import { addSamplingOptions } from "../generation-options";
import { wholeNumber } from "../options";
import { print } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";
import { linePrinter } from "../reports/format";
import { resultPath } from "../result-path";
import { type Models, withModels } from "../with-models";

interface Flags extends ReadFlags, RolloutOptions {
  generator: string;
  answer?: string;
  labels?: string;
  dreamprm?: string;
  device: DeviceChoice;
  out?: string;
  json?: boolean;
}

export function addRolloutCommand(program: Command): void {
  const command = program
    .command("rollout")
    .description("label steps by how often a generator reaches the gold answer from them")
    .argument("<file>", "solutions with gold answers");
  addSamplingOptions(command)
    .option("--rollouts <k>", "completions of each prefix (default: 8)", wholeNumber(1))
    .option("--binary-search", "find the first error by bisection, rather than try every prefix")
    .option("--answer <text>", "the gold answer, for a file that gives none")
    .option("--labels <file>", "a label log to write to, in place of the one beside the file")
    .option("--dreamprm <file>", "also write DreamPRM training rows");
  addReadOptions(command).action((file: string, flags: Flags) =>
    withModels(flags, (open, job) => run(file, flags, open, job)),
  );
}

async function run(file: string, flags: Flags, open: Models, job: Job): Promise<void> {
  const read = readOptionsOf(flags);
  const out = await resultPath(await openDataset(file, read), file + ROLLOUTS_ENDING, flags);
  const onLine = linePrinter<RolloutLine>(flags.json, (line) => {
    if ("skipped" in line) return;
    const tallies = line.steps.map(({ score, times }) => (times === null ? "–" : `${score}/${times}`));
    print(`Row ${line.row + 1}: ${tallies.join(" ")}  ${firstErrorText(line.first_error)}`);
  });
  const options = { ...flags, goldAnswer: flags.answer, read, out, onLine };
  const summary = await rolloutDataset(file, await open.language(flags.generator), options, job);
  if (flags.json) return;
  print(`\n${count(summary.labelledSteps, "step")} model-labelled in ${summary.labels}`);
  if (summary.skipped > 0) print(`Left out ${count(summary.skipped, "solution")} without a gold answer.`);
  if (out) print(`Results: ${out}`);
}

function firstErrorText(step: number | null): string {
  if (step === null) return "not labelled: the generator cannot solve this problem";
  return step < 0 ? "no error" : `first error at step ${step + 1}`;
}
