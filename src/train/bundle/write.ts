import { mkdir, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { TrainedPrompt } from "../../models/trained-prompt";
import { copyFile, writeFile } from "../../support/disk";
import type { Job } from "../../support/job";
import { mediaPath } from "../../support/paths";
import { snakeCaseKeys } from "../../support/snake-case";
import { within, type WritablePath } from "../../support/writable-path";
import { BundleImages } from "./images";
import { writeRoll } from "./roll";
import type { Split } from "./row-set";
import type { PrmRow, SftRow } from "./rows";
import { BUNDLE_FILE, type BundleSummary, type Recipe } from "./types";
import { writeRows } from "./write-rows";

const VERSION = 1;
/** The Python package that every recipe's script imports. */
const SHARED_CODE = "training";

export interface Contents {
  facts: Omit<BundleSummary, "out" | "command"> & { seed: number; sources: string[] };
  isBaseFolder: boolean;
  domainWeights: Record<string, number>;
  judgePrompt?: TrainedPrompt;
  split: Split<object>;
}

export async function writeBundle(folder: WritablePath, contents: Contents, job: Job): Promise<void> {
  const { facts, isBaseFolder, domainWeights, judgePrompt, split } = contents;
  const images = new BundleImages(within(folder, "data"));
  const prepare = facts.recipe === "prm" ? (row: object) => images.take(row as PrmRow) : undefined;
  for (const part of ["train", "validation"] as const)
    await writeRows(within(folder, "data", `${part}.jsonl`), split[part], job, prepare);
  images.tellOfMissing(job);
  const manifest = {
    version: VERSION,
    ...(snakeCaseKeys(facts) as object),
    domain_weights: domainWeights,
    judge_prompt: judgePrompt,
  };
  await writeFile(within(folder, BUNDLE_FILE), `${JSON.stringify(manifest, null, 2)}\n`);
  await copyScripts(folder, facts.recipe);

  const sections = [await template("README.md"), await template(`${facts.recipe}.md`)];
  if (judgePrompt) {
    const flags = await writePromptFiles(folder, judgePrompt);
    sections.push((await template("judge.md")).replace("{{flags}}", flags));
  }
  await writeFile(within(folder, "README.md"), sections.map((part) => `${part.trim()}\n`).join("\n"));
  if (facts.recipe === "sft")
    await writeRoll(within(folder, "roll"), split as Split<SftRow>, { ...facts, isBaseFolder }, job);
}

const template = (name: string): Promise<string> => readFile(mediaPath("bundles", name), "utf8");

async function copyScripts(folder: WritablePath, recipe: Recipe): Promise<void> {
  const copy = (from: string, to = from): Promise<void> =>
    copyFile(mediaPath("bundles", from), within(folder, to));
  await copy(`${recipe}.py`, "train.py");
  await copy("requirements.txt");
  if (recipe === "grpo") await copy("requirements-vllm.txt");
  await mkdir(within(folder, SHARED_CODE));
  for (const name of await readdir(mediaPath("bundles", SHARED_CODE)))
    if (name.endsWith(".py")) await copy(join(SHARED_CODE, name));
}

/** A server does not tell Misstep how its model was trained. Gives the flags that do. */
async function writePromptFiles(
  folder: WritablePath,
  { style, rubric, prompts }: TrainedPrompt,
): Promise<string> {
  await mkdir(within(folder, "prompt"));
  const flags = [`--style ${style}`];
  const add = async (flag: string, name: string, text: string): Promise<void> => {
    await writeFile(within(folder, "prompt", `${name}.txt`), text);
    flags.push(`${flag} prompt/${name}.txt`);
  };
  if (rubric) await add("--rubric", "rubric", rubric);
  for (const [name, { system, user, assistant }] of Object.entries(prompts)) {
    const parts = [
      system && `${system}\n--- user ---`,
      user.trim(),
      assistant && `--- assistant ---\n${assistant}`,
    ];
    await add("--prompt", name, parts.filter(Boolean).join("\n"));
  }
  return flags.join(" ");
}
