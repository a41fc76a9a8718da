import { join } from "node:path";
import type { Job } from "../../support/job";
import type { ImportedSpec } from "../manifest";
import { prepareGpuWeights } from "../onnx/gpu-weights";
import { loadRuntime } from "../runtime";
import { type Backend, finiteRows } from "./backend";
import { cacheTypeOf, deviceCaches, presentNames } from "./device-cache";
import { type Device, openOn } from "./devices";
import { DECODER_GRAPHS, HEAD_GRAPHS } from "./files";
import { GraphInputs } from "./graph-inputs";
import { HostCache } from "./host-cache";

/** The most attention scores that one chunk may make: 128 MB of them. */
const MOST_SCORES = 2 ** 25;

export interface ImportedModel {
  folder: string;
  spec: ImportedSpec;
  hasVocabularyHead: boolean;
}

/** Runs a model that the importer wrote, for its hidden states or for the next token's logits. */
export async function openImportedBackend(
  { folder, spec, hasVocabularyHead }: ImportedModel,
  output: "states" | "logits",
  device: Device,
  job: Job,
): Promise<Backend> {
  const runtime = await loadRuntime();
  const target = device === "cpu" ? "cpu" : "gpu";
  if (target === "gpu")
    await prepareGpuWeights(
      folder,
      [DECODER_GRAPHS.gpu, ...(hasVocabularyHead ? [HEAD_GRAPHS.gpu] : [])],
      job,
    );
  const session = await openOn(device, join(folder, DECODER_GRAPHS[target]), presentNames(spec));
  const head =
    output === "logits"
      ? await openOn(device, join(folder, HEAD_GRAPHS[target])).catch(async (error: unknown) => {
          await session.release();
          throw error;
        })
      : undefined;
  const caches = target === "gpu" ? await deviceCaches(spec, "float32", device) : undefined;
  const inputs = new GraphInputs(runtime, folder, spec);
  // A chunk cannot be interrupted, so on a CPU it is no longer than speed requires.
  const longestChunk = target === "gpu" ? 512 : spec.hidden_size <= 1024 ? 128 : 64;

  return {
    chunkSize: (past) => Math.min(longestChunk, Math.ceil(MOST_SCORES / spec.heads / (past + longestChunk))),
    newCache: () => caches?.create() ?? new HostCache(runtime, spec, cacheTypeOf(session)),

    async run(cache, tokens, reads) {
      // With nothing to read, the last token still shows whether the numbers have gone wrong.
      const positions = reads.length > 0 ? reads : [tokens.length - 1];
      const outputs = await session.run({
        ...inputs.for(tokens, cache.length, positions),
        ...cache.inputs(),
      });
      cache.extend(outputs, tokens.length);
      const states = finiteRows(outputs.states.data as Float32Array, spec.hidden_size).slice(0, reads.length);
      if (!head || reads.length === 0) return states;
      const { logits } = await head.run({ states: outputs.states });
      return finiteRows(logits.data as Float32Array, logits.dims[1]);
    },

    async dispose() {
      inputs.dispose();
      await Promise.all([session.release(), head?.release(), caches?.dispose()]);
    },
  };
}
