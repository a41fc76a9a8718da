import { stat } from "node:fs/promises";
import { z } from "zod";
import { InputError } from "../../support/errors";
import { count } from "../../support/words";
import { listSafetensors } from "./safetensors";
import { readJson, type Source } from "./source";
import { readBytes, type TensorPlace } from "./tensor";
import { listTorchFile } from "./torch-file";

export type TensorTable = Map<string, TensorPlace>;

const indexSchema = z.object({ weight_map: z.record(z.string(), z.string()) });

/** Drops the prefixes and infixes that wrappers add, so that "layers.0.mlp.up_proj.weight" is always that. */
export function plainName(name: string): string {
  return name
    .replace(/^((base_model|pretrained_model|language_model|model)\.)+/, "")
    .replace(/\.(modules_to_save|base_layer|default)(?=\.)/g, "");
}

/** The files that hold a model's weights, and the tensors' names where an index tells them. */
export async function findWeightFiles(source: Source): Promise<{ files: string[]; names: string[] }> {
  for (const file of ["model.safetensors", "pytorch_model.bin"]) {
    if (source.files.includes(file)) return { files: [file], names: [] };
    if (!source.files.includes(`${file}.index.json`)) continue;
    const { weight_map: shardOf } = await readJson(source, `${file}.index.json`, indexSchema);
    const files = [...new Set(Object.values(shardOf))].sort();
    const missing = files.filter((shard) => !source.files.includes(shard));
    if (missing.length === 0) return { files, names: Object.keys(shardOf).map(plainName) };
    throw new InputError(
      `${source.name} is missing ${count(missing.length, "shard")} of its ${files.length}: ` +
        `${missing.join(", ")}. Download or copy the checkpoint again.`,
    );
  }
  throw new InputError(
    `${source.name} has no weights: expected model.safetensors or pytorch_model.bin, or shards and their index.`,
  );
}

export async function listTensors(source: Source, files: string[]): Promise<TensorTable> {
  const table: TensorTable = new Map();
  for (const path of await source.fetch(files)) {
    await refusePointer(path);
    const tensors = await (path.endsWith(".safetensors") ? listSafetensors(path) : listTorchFile(path));
    for (const [name, place] of tensors) table.set(plainName(name), place);
  }
  return table;
}

async function refusePointer(path: string): Promise<void> {
  const start = await readBytes(path, 0, Math.min((await stat(path)).size, 40));
  if (!start.includes("git-lfs")) return;
  throw new InputError(`${path} is a Git LFS pointer, not the weights. Run \`git lfs pull\` in its folder.`);
}
