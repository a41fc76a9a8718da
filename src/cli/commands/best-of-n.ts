import { type Command, Option } from "commander";
import type { DeviceChoice } from "../../models/types";
import type { Reducer } from "../../scoring/types";
import { bestOfN } from "../../search/best-of-n";
import type { BestOfNReport } from "../../search/types";
import { exportWinners } from "../../search/winners";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { snakeCaseKeys } from "../../support/snake-case";
import { count } from "../../support/words";
import { reducerOption } from "../generation-options";
import { deviceOption, jsonOption, modelOption, seedOption, wholeNumber } from "../options";
import { print, printJson, printTable, tell } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";
import { percent, reportFailures } from "../reports/format";
import { type Models, withModels } from "../with-models";

interface Flags extends ReadFlags {
  model?: string;
  recorded?: string;
  reducer: Reducer;
  subsets?: number;
  seed: number;
  ranking?: boolean;
  winners?: string;
  keepWrong?: boolean;
  device: DeviceChoice;
  json?: boolean;
}

export function addBestOfNCommand(program: Command): void {
  const command = program
    .command("best-of-n")
    .description("measure what picking the best-scored of N samples gains over a vote")
    .argument("<file>", "rows with candidates, or rows that share a problem")
    .addOption(modelOption())
    .addOption(
      new Option("--recorded <name>", "use the step scores that the file records under this name").conflicts(
        "model",
      ),
    )
    .addOption(reducerOption())
    .option("--subsets <n>", "random subsets behind each point (default: 1000)", wholeNumber(1))
    .addOption(
      new Option("--ranking", "add each problem's ranked candidates to the JSON").implies({ json: true }),
    )
    .option("--winners <file>", "write each problem's best sample as chat messages, for fine-tuning")
    .option("--keep-wrong", "also write the winners whose answer is wrong")
    .addOption(deviceOption())
    .addOption(seedOption())
    .addOption(jsonOption());
  addReadOptions(command).action((file: string, flags: Flags) =>
    withModels(flags, (open, job) => run(file, flags, open, job)),
  );
}

async function run(file: string, flags: Flags, open: Models, job: Job): Promise<void> {
  const { recorded, winners: out } = flags;
  const read = readOptionsOf(flags);
  const source = recorded === undefined ? { scorer: await open.scorer(flags.model) } : { recorded };
  const report = await bestOfN(file, source, { ...flags, read }, job);
  if (report.problems === 0 && !out && !flags.ranking) {
    throw new InputError(
      `${file} has no gold answers, so there is no accuracy to measure. Name their field with --answer-key, or ask for --winners or --ranking.`,
    );
  }
  if (flags.json) printJson(snakeCaseKeys({ ...report, ranked: flags.ranking ? report.ranked : undefined }));
  else printCurve(report);
  if (out)
    tell(
      `Wrote ${count(await exportWinners(file, report, { out, read, onlyCorrect: !flags.keepWrong }, job), "winner")} to ${out}`,
    );
  reportFailures(report.failures);
}

function printCurve({ model, reducer, problems, curve, match, notes }: BestOfNReport): void {
  if (match) {
    print(
      `Accuracy on ${count(problems, "problem")}, in percent. Scores: ${model}, reduced by ${reducer}.\n`,
    );
    const shown = curve.filter(({ n }) => Number.isInteger(Math.log2(n)) || n === curve.length);
    printTable([
      ["N", "Vote", "Best-of-N", "Weighted vote", "Oracle"],
      ...shown.map(({ n, vote, bestOfN, weightedVote, oracle }) => [
        String(n),
        ...[vote, bestOfN, weightedVote, oracle].map(percent),
      ]),
    ]);
    const outcome = match.bestOfN === null ? "never matches it" : `matches it at N = ${match.bestOfN}`;
    print(`\nThe vote's best is ${percent(match.accuracy)}, at N = ${match.voteN}. Best-of-N ${outcome}.`);
  }
  for (const note of notes) print(note);
}
