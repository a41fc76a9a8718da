import { join } from "node:path";
import type { Job } from "../../support/job";
import type { ImportedSpec } from "../manifest";
import { prepareGpuWeights } from "../onnx/gpu-weights";
import { loadRuntime, type Session } from "../runtime";
import { type Backend, finiteRows } from "./backend";
import { deviceCaches, presentNames } from "./device-cache";
import { type Device, openOn } from "./devices";
import { DECODER_GRAPHS, HEAD_GRAPHS } from "./files";
import { GraphInputs } from "./graph-inputs";
import { BLANK_TOKENS, HostCache } from "./host-cache";

/** A chunk cannot be interrupted, so it is no longer than speed requires; it also shrinks as its attention scores grow. */
export const CHUNKS = {
  cpu: { ofSmallModel: 256, ofLargeModel: 64, shortest: 32, mostScores: 2e6 },
  gpu: { ofSmallModel: 512, ofLargeModel: 256, shortest: 8, mostScores: 32e6 },
};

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
  const workload = { isTokenByToken: output === "logits", isBounded: target === "cpu" };
  const session = await openOn(device, join(folder, DECODER_GRAPHS[target]), {
    ...workload,
    keepOnDevice: presentNames(spec),
  });
  let head: Session | undefined;
  try {
    if (output === "logits") head = await openOn(device, join(folder, HEAD_GRAPHS[target]), workload);
  } catch (error) {
    await session.release();
    throw error;
  }
  const caches = target === "gpu" ? await deviceCaches(spec, "float32", device) : undefined;
  const inputs = new GraphInputs(runtime, folder, spec, target === "cpu" ? BLANK_TOKENS : 0);
  const { ofSmallModel, ofLargeModel, shortest, mostScores } = CHUNKS[target];
  const longest = spec.hidden_size > 1024 ? ofLargeModel : ofSmallModel;

  return {
    chunkSize: (past) =>
      Math.min(Math.max(Math.floor(mostScores / spec.heads / (past + longest)), shortest), longest),
    newCache: () => caches?.create() ?? new HostCache(runtime, session),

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
