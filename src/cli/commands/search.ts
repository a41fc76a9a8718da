import { type Command, Option } from "commander";
import { openDataset } from "../../datasets/open";
import type { DeviceChoice } from "../../models/types";
import { SEARCH_ENDINGS, searchDataset, type SearchLine } from "../../search/search-dataset";
import type { BeamTree, SearchOptions } from "../../search/types";
import type { Job } from "../../support/job";
import { count, excerpt } from "../../support/words";
import { addSamplingOptions } from "../generation-options";
import { modelOption, wholeNumber } from "../options";
import { print } from "../output";
import { addReadOptions, type ReadFlags, readOptionsOf } from "../read-options";
import { linePrinter } from "../reports/format";
import { resultPath } from "../result-path";
import { type Models, withModels } from "../with-models";

interface Flags extends ReadFlags, Omit<SearchOptions, "method"> {
  generator: string;
  model?: string;
  device: DeviceChoice;
  out?: string;
  json?: boolean;
}

export function addSearchCommand(program: Command): void {
  const command = program
    .command("search")
    .description("solve problems by beam search under a PRM, or sample solutions into a pool")
    .argument("<file>", "a problem, or a dataset of them");
  const beamOption = (flags: string, help: string): Option =>
    new Option(flags, help).argParser(wholeNumber(1)).conflicts("samples");
  addSamplingOptions(command)
    .addOption(modelOption())
    .option("--samples <n>", "sample this many whole solutions, rather than search", wholeNumber(1))
    .addOption(beamOption("--width <n>", "chains kept at each step (default: 4)"))
    .addOption(beamOption("--expansions <n>", "next steps tried for each chain (default: 4)"))
    .addOption(beamOption("--max-steps <n>", "the longest chain (default: 25)"));
  addReadOptions(command).action((file: string, flags: Flags) =>
    withModels(flags, (open, job) => run(file, flags, open, job)),
  );
}

async function run(file: string, flags: Flags, open: Models, job: Job): Promise<void> {
  const method = flags.samples ? "sample" : "beam";
  const read = readOptionsOf(flags);
  const { isDocument } = await openDataset(file, { ...read, problemsOnly: true });
  const models = { generator: await open.language(flags.generator), scorer: await open.scorer(flags.model) };
  // Samples are the product itself, so they are stored for a single problem too.
  const out = await resultPath(
    { path: file, isDocument: isDocument && method === "beam" },
    file + SEARCH_ENDINGS[method],
    flags,
  );
  const onLine = linePrinter<SearchLine>(flags.json, ({ row, tree, candidates, best_answer, solved }) => {
    if (tree && isDocument) printBranches(tree, null);
    const grade = solved === null ? "" : solved ? ", which is right" : ", which is wrong";
    const answer =
      best_answer === null ? "has no final answer" : `answers ${excerpt(best_answer, 60)}${grade}`;
    print(`Row ${row + 1}: the best of ${count(candidates.length, "solution")} ${answer}.`);
  });
  const summary = await searchDataset(file, models, { ...flags, method, read, out, onLine }, job);
  if (flags.json) return;
  if (summary.graded > 0) print(`\nSolved ${summary.solved} of ${count(summary.graded, "problem")}.`);
  if (out) print(`Results: ${out}`);
}

/** The best chain is starred, and pruned steps are crossed. */
function printBranches(tree: BeamTree, parent: number | null): void {
  for (const { id, depth, state, score, text } of tree.nodes.filter((node) => node.parent === parent)) {
    const mark = tree.best.includes(id) ? "*" : state === "pruned" ? "×" : "·";
    print(`${"  ".repeat(depth)}${mark} ${score?.toFixed(2) ?? "–"} ${excerpt(text, 80)}`);
    printBranches(tree, id);
  }
}
