import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { writeFile } from "../support/disk";
import { causeOf, InputError } from "../support/errors";
import { refuseNewerVersion } from "../support/format-version";
import { within, type WritablePath } from "../support/writable-path";
import { FLOAT_TYPES } from "./checkpoint/tensor";
import { NETWORK_FILE } from "./decoder/files";
import { trainedPromptSchema } from "./trained-prompt";
import { PRM_FAMILIES } from "./types";
import { visionSchema } from "./vision/spec";

export const MANIFEST_FILE = "misstep-model.json";
/** Version 1 stored an imported decoder as graphs; 2 stores its network, from which they are made; 3 adds GGUF. */
const VERSION = 3;

const size = z.number().int().positive();
const fileName = z.string().regex(/^[^\\/]+$/);

const shape = {
  architecture: z.string(),
  precision: z.string(),
  /** Those with keys and values. */
  layers: size,
  hidden_size: size,
  heads: size,
  kv_heads: size,
  head_size: size,
  context_length: size,
};

/** A decoder that the importer wrote, and what it takes to make its inputs. */
const importedSchema = z.object({
  layout: z.literal("misstep"),
  ...shape,
  window: size.optional(),
  embeddings: z.object({ type: z.enum(FLOAT_TYPES), rows: size, rows_per_file: size }),
  rope: z.object({
    amplitude: z.number(),
    frequencies: z.array(z.number()),
    axes: z.array(z.number()).optional(),
  }),
  recurrent: z
    .object({
      layers: size,
      key_heads: size,
      value_heads: size,
      key_size: size,
      value_size: size,
      convolution_width: size,
    })
    .optional(),
  vision: visionSchema.optional(),
});
const exportSchema = z.object({ layout: z.literal("onnx-community"), graph: fileName, ...shape });
const decoderSchema = z.discriminatedUnion("layout", [importedSchema, exportSchema]);

const common = {
  name: z.string(),
  /** Changes whenever the model's answers could. */
  revision: z.string(),
  /** The folder or hub id that it was made from. */
  source: z.string().optional(),
};

const scoring = {
  threshold: z.number().min(0).max(1),
  rule: z.enum(["first-below", "most-likely"]),
  /** A trained model's account of its data and its figures. */
  card: z.record(z.string(), z.unknown()).optional(),
};

const descriptionSchema = z.discriminatedUnion("kind", [
  z.object({ ...common, ...scoring, kind: z.literal("builtin") }),
  z.object({
    ...common,
    kind: z.literal("language"),
    decoder: decoderSchema,
    end_tokens: z.array(z.number()),
    judge_prompt: trainedPromptSchema.optional(),
  }),
  z.object({
    ...common,
    kind: z.literal("gguf"),
    /** The first part, if it is split. */
    weights: fileName,
    projector: fileName.optional(),
    quantisation: z.string().optional(),
    judge_prompt: trainedPromptSchema.optional(),
  }),
  z.object({
    ...common,
    ...scoring,
    kind: z.literal("prm"),
    decoder: decoderSchema,
    /** "plain" is the layout for a head that was trained on a language model. */
    family: z.enum([...PRM_FAMILIES, "plain"]),
    separator: z.string().optional(),
    system: z.string().optional(),
    pad_token: z.number().optional(),
  }),
]);

const manifestSchema = descriptionSchema.and(
  z.object({ version: z.literal([1, 2, VERSION]), files: z.record(fileName, z.number()) }),
);

export type ImportedSpec = z.infer<typeof importedSchema>;
export type ExportSpec = z.infer<typeof exportSchema>;
export type DecoderSpec = z.infer<typeof decoderSchema>;
/** A manifest, less the parts that are filled in as it is written. */
export type ModelDescription = z.infer<typeof descriptionSchema>;
export type Manifest = z.infer<typeof manifestSchema>;

/** Records the size of every file in the folder, so that a lost or cut one is noticed before it is loaded. */
export async function writeManifest(folder: WritablePath, description: ModelDescription): Promise<Manifest> {
  const files: Record<string, number> = {};
  for (const file of (await readdir(folder)).sort()) files[file] = (await stat(join(folder, file))).size;
  const manifest = manifestSchema.parse({
    ...description,
    // The oldest that can hold it, so that earlier releases still open what they can run.
    version: description.kind === "gguf" ? 3 : NETWORK_FILE in files ? 2 : 1,
    files,
  });
  await writeFile(within(folder, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`, { flush: true });
  return manifest;
}

export async function readManifest(folder: string): Promise<Manifest> {
  const damaged = (problem: string): InputError =>
    new InputError(`The model in ${folder} is damaged: ${problem}. Import or train it again.`);
  let json: { version?: unknown } | null;
  try {
    json = JSON.parse(await readFile(join(folder, MANIFEST_FILE), "utf8"));
  } catch (error) {
    throw damaged(`${MANIFEST_FILE} cannot be read (${causeOf(error)})`);
  }
  refuseNewerVersion(json?.version, VERSION, `The model in ${folder}`);
  const { data: manifest, error } = manifestSchema.safeParse(json);
  if (error) throw damaged(`${MANIFEST_FILE} has no valid "${error.issues[0].path.join(".") || "kind"}"`);
  for (const [file, bytes] of Object.entries(manifest.files)) {
    const found = await stat(join(folder, file)).catch(() => null);
    if (!found) throw damaged(`${file} is missing`);
    if (found.size !== bytes) throw damaged(`${file} has ${found.size} bytes instead of ${bytes}`);
  }
  return manifest;
}
