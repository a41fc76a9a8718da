import { createInterface } from "node:readline/promises";
import { type Command, Option } from "commander";
import { readPromptText } from "../../judge/prompt-text";
import { DEFAULT_PRECISION, importModel } from "../../models/import/import-model";
import { listModels, removeModel } from "../../models/store";
import {
  type Family,
  type FamilyChoice,
  type ImportRequest,
  type ModelSummary,
  PRECISIONS,
  PRM_FAMILIES,
} from "../../models/types";
import { InputError } from "../../support/errors";
import { formatBytes } from "../../support/words";
import { jsonOption } from "../options";
import { print, printJson, printTable, tell, withJob } from "../output";

type ImportOptions = Omit<ImportRequest, "source"> & { json?: boolean };

export function addModelCommand(program: Command): void {
  const model = program.command("model").description("import, list and remove local models");
  model
    .command("import")
    .description("convert a Hugging Face checkpoint, or add a GGUF model or a ready ONNX export")
    .argument(
      "<source>",
      "a folder, a GGUF file, or a hub id such as Qwen/Qwen2.5-Math-PRM-7B or Qwen/Qwen3-4B-GGUF:Q8_0",
    )
    .option("--out <dir>", "write the model to this folder instead of the store")
    .option("--name <name>", "what to call the model")
    .addOption(
      new Option("--family <family>", "where it cannot be detected").choices([...PRM_FAMILIES, "language"]),
    )
    .addOption(
      new Option("--precision <precision>", `of the weights; ${DEFAULT_PRECISION} unless given`).choices(
        PRECISIONS,
      ),
    )
    .option(
      "--base <model>",
      "for a LoRA adapter or a DreamPRM folder: the folder or hub id of its base model",
    )
    .option(
      "--separator <text>",
      "for the family trl: what followed each step in training, with \\n for a newline",
      withNewlines,
    )
    .option(
      "--system <file>",
      "for a PRM that reads a chat: a file with the system text that it was trained under",
    )
    .option("--replace", "replace a model that is already there")
    .addOption(jsonOption())
    .action(runImport);
  model.command("list").description("list the models in the store").addOption(jsonOption()).action(runList);
  model
    .command("remove")
    .description("delete a model from the store")
    .argument("<name>")
    .action(async (name: string) => {
      await removeModel(name);
      print(`Removed ${name}.`);
    });
}

/** `\n` is a newline and `\\` a backslash, since shells make a real newline awkward to type. */
function withNewlines(text: string): string {
  return text.replace(/\\([n\\])/g, (_, escaped) => (escaped === "n" ? "\n" : "\\"));
}

async function runImport(source: string, { json, ...options }: ImportOptions): Promise<void> {
  const system = options.system && (await readPromptText(options.system, "system text"));
  const result = await withJob((job) => importModel({ source, ...options, system }, job));
  if ("askFamily" in result)
    return runImport(source, { ...options, json, family: await askFamily(source, result.askFamily) });
  const { model } = result;
  if (json) return printJson(model);
  const flag = `${model.role === "prm" ? "--model" : "--judge"} ${JSON.stringify(options.out ?? model.name)}`;
  const facts = [model.family, model.precision, formatBytes(model.bytes)].filter(Boolean).join(", ");
  print(`Imported ${model.name} (${facts}) to ${model.folder}.`);
  print(`Use it with ${flag}.`);
}

/** With nobody there to ask, a checkpoint that looks like a language model is taken for one. */
async function askFamily(source: string, choices: FamilyChoice[]): Promise<Family> {
  const [usual, ...others] = choices.map(({ family }) => family);
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    tell(`${source} has no reward head that Misstep knows, so it is imported as a plain language model.`);
    tell(`If it is a PRM, import it again with --replace and --family ${others.join(" or ")}.`);
    return usual;
  }
  tell(`The files of ${source} do not tell what it is. The choices are:`);
  for (const { family, description } of choices) tell(`  ${family.padEnd(14)} ${description}`);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer =
    (await terminal.question(`Family [${usual}]: `).finally(() => terminal.close())).trim() || usual;
  const chosen = choices.find(({ family }) => family === answer);
  if (!chosen) throw new InputError(`"${answer}" is not one of the choices.`);
  return chosen.family;
}

async function runList({ json }: { json?: boolean }): Promise<void> {
  const models = await listModels();
  if (json) return models.forEach(printJson);
  if (models.length === 0) return print("No model is imported yet. Add one with `misstep model import`.");
  const cells = ({ name, role, family, precision, bytes, problem }: ModelSummary): string[] =>
    [name, problem ? "damaged" : role, family, precision, formatBytes(bytes)].map((cell) => cell ?? "-");
  printTable([["Name", "Role", "Family", "Precision", "Size"], ...models.map(cells)]);
  for (const { problem } of models) if (problem) tell(problem);
}
