import type { Job } from "../../support/job";
import type { ImportedSpec } from "../manifest";
import { decoderGraph } from "../onnx/decoder-graph";
import { prepareGpuWeights } from "../onnx/gpu-weights";
import { vocabularyHeadGraph } from "../onnx/head-graph";
import { GPU_BUFFER_BYTES, type Target, TARGETS } from "../onnx/linear";
import { type Linear, linearsOf, type Network } from "../onnx/network";
import { loadRuntime, type Runtime, type Session, type Tensor } from "../runtime";
import { type Backend, finiteRows } from "./backend";
import { type Balance, biasProduct, measureBalance, neutralBalance, sampleTokens } from "./balance";
import type { Caches, KvCache } from "./caches/cache";
import { RecurrentCache } from "./caches/recurrent-cache";
import { bytesSaturate, openOn, type Seat } from "./devices";
import { GraphInputs } from "./graph-inputs";
import type { Scheme } from "./schemes";

/** A chunk cannot be interrupted, so it is no longer than speed requires. */
export const CHUNKS = {
  cpu: { ofSmallModel: 256, ofLargeModel: 64 },
  gpu: { ofSmallModel: 512, ofLargeModel: 256 },
};

export interface ImportedModel {
  folder: string;
  spec: ImportedSpec;
  network: Network;
  /** A language model's head. */
  vocabulary?: Linear[];
}

export interface Setup {
  output: "states" | "logits";
  seat: Seat;
  scheme: Scheme;
  /** Whose operators the graph is made of, if not the seat's own. */
  target?: Target;
}

/** Runs a model that the importer wrote, for its hidden states or for the next token's logits. */
export async function openImportedBackend(model: ImportedModel, setup: Setup, job: Job): Promise<Backend> {
  const { folder, spec, network, vocabulary = [] } = model;
  const { seat, scheme, target = TARGETS[seat.device] } = setup;
  if (target !== "cpu") await prepareGpuWeights(folder, [...linearsOf(network), ...vocabulary], job);
  let wide: boolean[] = [];
  const isWide = (product: number, layer: number): boolean =>
    wide[layer] || (scheme.isBalanced && !(product <= scheme.mostProduct(spec)));
  const attending = network.layers.filter((layer) => !("convolution" in layer));
  wide = (await Promise.all(attending.map(({ attentionIn }) => biasProduct(folder, spec, attentionIn)))).map(
    isWide,
  );
  // The biases usually tell which layers are wide. If the sample finds more, the model is loaded again.
  for (;;) {
    const backend = await load(model, { ...setup, target }, wide);
    try {
      const found = scheme.isBalanced ? (await backend.balance()).map(isWide) : wide;
      if (found.every((each, layer) => each === wide[layer])) return backend;
      wide = found;
    } catch (error) {
      await backend.dispose();
      throw error;
    }
    await backend.dispose();
  }
}

async function load(model: ImportedModel, setup: Required<Setup>, wide: boolean[]): Promise<ImportedBackend> {
  const { folder, spec, network, vocabulary = [] } = model;
  const { output, seat, scheme, target } = setup;
  const workload = {
    isTokenByToken: output === "logits",
    isBounded: seat.device === "cpu",
    weightsIn: folder,
  };
  const saturates = await bytesSaturate();
  const graph = decoderGraph(spec, network, {
    target,
    isBalanced: scheme.isBalanced,
    attention: (graph) => scheme.attention(graph, spec, wide, saturates),
  });
  const backend = new ImportedBackend(await loadRuntime(), model, setup, await openOn(seat, graph, workload));
  try {
    if (output === "logits")
      backend.head = await openOn(seat, vocabularyHeadGraph(vocabulary, target), workload);
    backend.caches = await scheme.openCaches(spec, seat, wide);
    return backend;
  } catch (error) {
    await backend.dispose();
    throw error;
  }
}

/** The most tokens to run at once: what speed asks for, unless a buffer would then be too large. */
export function chunkSizeOf(
  { spec, network }: ImportedModel,
  { seat, scheme }: Setup,
  past: number,
  left: number,
): number {
  const { ofSmallModel, ofLargeModel } = CHUNKS[seat.device === "cpu" ? "cpu" : "gpu"];
  const longest = Math.min(
    spec.hidden_size > 1024 ? ofLargeModel : ofSmallModel,
    GPU_BUFFER_BYTES / (4 * network.layers[0].feedForwardOut.columns),
  );
  return Math.max(
    Math.floor(Math.min(longest, scheme.mostTokens(spec, past + Math.min(longest, left), left))),
    1,
  );
}

class ImportedBackend implements Backend {
  head?: Session;
  caches?: Caches;
  private readonly inputs: GraphInputs;
  private balances: Record<string, Tensor> = {};

  constructor(
    private readonly runtime: Runtime,
    private readonly model: ImportedModel,
    private readonly setup: Setup,
    private readonly session: Session,
  ) {
    this.inputs = new GraphInputs(runtime, model.folder, model.spec);
  }

  chunkSize(past: number, left: number): number {
    return chunkSizeOf(this.model, this.setup, past, left);
  }

  newCache(): KvCache {
    const [cache, { recurrent }] = [this.caches!.create(), this.model.spec];
    return recurrent ? new RecurrentCache(this.runtime, recurrent, cache) : cache;
  }

  async run(cache: KvCache, tokens: number[], reads: number[]): Promise<Float32Array[]> {
    // With nothing to read, the last token still shows whether the numbers have gone wrong.
    const { states } = await this.forward(cache, tokens, reads.length > 0 ? reads : [tokens.length - 1], [
      "states",
    ]);
    const rows = finiteRows(states.data as Float32Array, this.model.spec.hidden_size).slice(0, reads.length);
    if (!this.head || reads.length === 0) return rows;
    const { logits } = await this.head.run({ states });
    return finiteRows(logits.data as Float32Array, logits.dims[1]);
  }

  /** Runs the sample with the channels as they are, and evens them out from then on. Gives each layer's product. */
  async balance(): Promise<number[]> {
    const { spec } = this.model;
    const names = Array.from({ length: spec.layers }, (_, layer) => `heads.${layer}`);
    this.useBalances(names.map(() => neutralBalance(spec)));
    const cache = this.newCache();
    const outputs = await this.forward(cache, sampleTokens(spec), [0], names).finally(() => cache.dispose());
    const balances = names.map((name) => measureBalance(spec, outputs[name].data as Float32Array));
    this.useBalances(balances);
    return balances.map(({ product }) => product);
  }

  async dispose(): Promise<void> {
    this.inputs.dispose();
    await Promise.all([this.session.release(), this.head?.release(), this.caches?.dispose?.()]);
  }

  private useBalances(balances: Balance[]): void {
    const { head_size } = this.model.spec;
    for (const [layer, { factor }] of balances.entries())
      this.balances[`factor.${layer}`] = new this.runtime.Tensor(factor, [
        factor.length / head_size,
        head_size,
      ]);
  }

  private async forward(
    cache: KvCache,
    tokens: number[],
    reads: number[],
    wanted: string[],
  ): Promise<Record<string, Tensor>> {
    const { inputs, outputs: fetches } = await cache.bind(tokens.length);
    for (const name of wanted) fetches[name] = null;
    const feeds = Object.assign(inputs, this.balances, this.inputs.for(tokens, cache, reads));
    const outputs = await this.session.run(feeds, fetches);
    cache.extend(outputs, tokens.length);
    return outputs;
  }
}
