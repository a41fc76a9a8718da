import { copyFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { writeTable } from "../../datasets/export/table-file";
import { checkpoint, type Job } from "../../support/job";
import { mediaPath } from "../../support/paths";
import { count } from "../../support/words";
import { rollConfig, rollRows } from "./roll";
import type { SftRow } from "./rows";
import type { Recipe } from "./types";

const SHARED_FILES = ["launch.py", "cluster.py", "requirements.txt"];

export interface Split<T> {
  train: T[];
  validation: T[];
}

export async function writeSplit(folder: string, split: Split<object>, job: Job): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const name of ["train", "validation"] as const) {
    await writeTable(join(folder, `${name}.jsonl`), {}, async (write) => {
      for (const [at, row] of split[name].entries()) {
        if (at % 500 === 0) await checkpoint(job);
        await write({ ...row });
      }
    });
  }
}

export async function copyTemplates(folder: string, recipe: Recipe): Promise<void> {
  const template = (name: string): string => mediaPath("bundles", name);
  for (const name of SHARED_FILES) await copyFile(template(name), join(folder, name));
  await copyFile(template(`${recipe}.py`), join(folder, "train.py"));
  const parts = await Promise.all(
    ["README.md", `${recipe}.md`].map((name) => readFile(template(name), "utf8")),
  );
  await writeFile(join(folder, "README.md"), parts.map((part) => `${part.trim()}\n`).join("\n"));
}

export async function writeRoll(
  folder: string,
  { train, validation }: Split<SftRow>,
  facts: { base: string; seed: number },
  job: Job,
): Promise<void> {
  const withSystem = [...train, ...validation].every(({ prompt }) => prompt[0].role === "system");
  const split = { train: rollRows(train, withSystem), validation: rollRows(validation, withSystem) };
  const lost = train.length + validation.length - split.train.length - split.validation.length;
  if (lost > 0)
    job.onNotice?.(`ROLL reads single turns only, so its copy of the data lacks ${count(lost, "row")}.`);
  await writeSplit(folder, split, job);
  await writeFile(
    join(folder, "sft_config.yaml"),
    rollConfig({ ...facts, withSystem, hasValidation: split.validation.length > 0 }),
  );
}
