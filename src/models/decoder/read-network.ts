import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../support/errors";
import { type Linear, linearSchema, type Network, networkSchema } from "../onnx/network";
import { networkOfGraph, vocabularyOfGraph } from "../onnx/stored-graph";
import { HEAD_GRAPH, NETWORK_FILE, VOCABULARY_FILE } from "./files";

export function readNetwork(folder: string): Promise<Network> {
  return read(folder, NETWORK_FILE, networkSchema, ["model.onnx", networkOfGraph]);
}

/** The parts of a language model's head. */
export function readVocabulary(folder: string): Promise<Linear[]> {
  return read(folder, VOCABULARY_FILE, z.array(linearSchema).min(1), [HEAD_GRAPH, vocabularyOfGraph]);
}

/** A model of format version 1 has a graph in place of the file, and the same facts are taken from that. */
async function read<T>(
  folder: string,
  file: string,
  schema: z.ZodType<T>,
  [graphFile, fromGraph]: [string, (graph: Uint8Array) => unknown],
): Promise<T> {
  const name = existsSync(join(folder, file)) ? file : graphFile;
  try {
    const bytes = await readFile(join(folder, name));
    return schema.parse(name === file ? JSON.parse(bytes.toString()) : fromGraph(bytes));
  } catch (cause) {
    throw new InputError(
      `The model in ${folder} is damaged: ${name} cannot be read. Import or train it again.`,
      { cause },
    );
  }
}
