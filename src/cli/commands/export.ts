import { type Command, Option } from "commander";
import { EXPORT_FORMATS, type ExportOptions, NEUTRAL_CHOICES } from "../../datasets/export/types";
import { exportLabels } from "../../labels/export-labels";
import type { OverlayOptions } from "../../labels/overlay";
import { count } from "../../support/words";
import { jsonOption, numberBetween, seedOption } from "../options";
import { print, printJson, tell, withJob } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";

type Flags = ReadFlags & ExportOptions & OverlayOptions & { json?: boolean };

export function addExportCommand(program: Command): void {
  const command = program
    .command("export")
    .description("write a file's labels, or a label log, as training data")
    .argument("<file>")
    .addOption(
      new Option("--to <format>", "the format").choices(Object.keys(EXPORT_FORMATS)).makeOptionMandatory(),
    )
    .requiredOption("--out <file>", "its ending picks .jsonl, .json or .parquet")
    .addOption(
      new Option("--neutral <label>", "what neutral becomes where there is only right and wrong")
        .choices(NEUTRAL_CHOICES)
        .default("good"),
    )
    .option("--person-only", "only labels that a person gave or accepted in Misstep")
    .option("--labeller <name>", "whose label counts where people differ (default: the latest)")
    .option("--balance", "as many rows with an error as without")
    .option(
      "--validation <share>",
      "the share of problems for a second file, NAME.validation.EXT",
      numberBetween(0, 0.9),
    )
    .addOption(seedOption())
    .addOption(jsonOption());
  addReadOptions(command).action(async (file: string, flags: Flags) => {
    const read = { ...readOptionsOf(flags), personOnly: flags.personOnly, labeller: flags.labeller };
    const { files, leftOut, unreadableRows } = await withJob((job) =>
      exportLabels(file, { ...flags, read }, job),
    );
    for (const omission of leftOut) tell(`Left out ${omission}.`);
    if (flags.json) printJson({ files, left_out: leftOut, unreadable_rows: unreadableRows });
    else for (const { path, rows } of files) print(`Wrote ${count(rows, "row")} to ${path}`);
    if (unreadableRows > 0) process.exitCode = 1;
  });
}
