import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { posix } from "node:path";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { createWriteStream, writeFile } from "../../support/disk";
import { InputError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import { sum } from "../../support/numbers";
import { within, type WritablePath } from "../../support/writable-path";
import { sizesSchema } from "../checkpoint/architecture";
import { readEndTokens } from "../checkpoint/end-tokens";
import { readJson, type Source } from "../checkpoint/source";
import { readTokenizer } from "../checkpoint/tokenizer-files";
import { checkExport } from "../decoder/export-backend";
import { requireSpace } from "../disk-space";
import type { ModelDescription } from "../manifest";
import type { Precision } from "../types";

/**
 * In order of preference. Those with a float32 cache come first: float16 ones can overflow and are slow on a CPU.
 * `tableBytes` is the size of a number in the embedding table, which 4-bit exports leave unrounded.
 */
const VARIANTS: { suffix: string; precision: string; tableBytes: number }[] = [
  { suffix: "_q4", precision: "int4", tableBytes: 4 },
  { suffix: "_int8", precision: "int8", tableBytes: 1 },
  { suffix: "_quantized", precision: "int8", tableBytes: 1 },
  { suffix: "", precision: "fp32", tableBytes: 4 },
  { suffix: "_q4f16", precision: "int4", tableBytes: 2 },
  { suffix: "_fp16", precision: "fp16", tableBytes: 2 },
];

/** The runtime allocates a table in one piece, and on macOS Electron traps on a piece of 1 GiB. */
const largestAllocation = (): number =>
  process.versions.electron && process.platform === "darwin" ? 2 ** 30 : Infinity;

const graphOf = ({ suffix }: { suffix: string }): string => `onnx/model${suffix}.onnx`;

/** Whether this is an ONNX export in the onnx-community layout, with no checkpoint that we could convert ourselves. */
export function isReadyExport({ files }: Source): boolean {
  const hasCheckpoint = files.some((file) =>
    /^(model\.safetensors|pytorch_model\.bin)(\.index\.json)?$/.test(file),
  );
  return !hasCheckpoint && files.some((file) => /^onnx\/[^/]+\.onnx$/.test(file));
}

/** Downloads one variant; what it gives then copies that into a folder. */
export async function prepareExport(
  source: Source,
  { name, precision }: { name: string; precision?: Precision },
  job: Job,
): Promise<(folder: WritablePath) => Promise<ModelDescription>> {
  const offered = VARIANTS.filter((variant) => source.files.includes(graphOf(variant)));
  const wanted = offered.filter((candidate) => !precision || candidate.precision === precision);
  if (wanted.length === 0) {
    const others = [...new Set(offered.map((other) => other.precision))].join(", ");
    throw new InputError(
      others
        ? `${source.name} has no ${precision} export; it has ${others}.`
        : `${source.name} has no onnx/model.onnx or variant of it. Exports that are split into several graphs are not supported.`,
    );
  }
  const config = await readJson(
    source,
    "config.json",
    sizesSchema.extend({ model_type: z.string(), vocab_size: z.number().default(0) }),
  );
  const variant = wanted.find(
    ({ tableBytes }) => config.vocab_size * config.hidden_size * tableBytes < largestAllocation(),
  );
  if (!variant) {
    throw new InputError(
      `${source.name} holds a table of over 1 GB, which crashes the editor's own runtime on macOS. Add the model's original checkpoint instead, or set misstep.nodePath to a Node.js binary.`,
    );
  }
  const { tokenizer, files: tokenizerFiles } = await readTokenizer([source]);
  const end_tokens = await readEndTokens(source, tokenizer);
  const files = source.files.filter((file) => file.startsWith(graphOf(variant)));
  const paths = await source.fetch(files);
  const total = sum(await Promise.all(paths.map(async (path) => (await stat(path)).size)));
  const decoder = {
    layout: "onnx-community" as const,
    graph: posix.basename(graphOf(variant)),
    architecture: config.model_type,
    precision: variant.precision,
    layers: config.num_hidden_layers,
    hidden_size: config.hidden_size,
    heads: config.num_attention_heads,
    kv_heads: config.num_key_value_heads ?? config.num_attention_heads,
    head_size: config.head_dim ?? config.hidden_size / config.num_attention_heads,
    context_length: config.max_position_embeddings,
  };

  return async (folder) => {
    await requireSpace(folder, total);
    const hash = createHash("sha256");
    let done = 0;
    async function* watched(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const piece of pieces) {
        hash.update(piece);
        job.onProgress?.({ message: `Copying ${name}`, done: (done += piece.length), total });
        yield piece;
      }
    }
    for (const [index, file] of files.entries()) {
      const copy = createWriteStream(within(folder, posix.basename(file)), { flush: true });
      await pipeline(createReadStream(paths[index], { highWaterMark: 2 ** 22 }), watched, copy, {
        signal: job.signal,
      });
    }
    for (const [file, content] of Object.entries(tokenizerFiles))
      await writeFile(within(folder, file), content, { flush: true });
    await checkExport(folder, decoder, source.name);
    const revision = fingerprint(hash.digest("hex"), ...Object.values(tokenizerFiles), String(end_tokens));
    return { kind: "language", name, revision, source: source.name, decoder, end_tokens };
  };
}
