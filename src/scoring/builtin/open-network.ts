import { loadRuntime, openSession, type Runtime, type Tensor } from "../../models/runtime";
import { sum } from "../../support/numbers";
import { logitOf, type StepInput, wordShare } from "./network";

export interface OpenNetwork {
  /** One for each step. */
  logits(inputs: StepInput[]): Promise<ArrayLike<number>>;
  dispose(): Promise<void>;
}

/** Runs in JavaScript where ONNX Runtime does not load, as on Windows without the Visual C++ runtime. */
export async function openNetwork(graph: Uint8Array): Promise<OpenNetwork> {
  const runtime = await loadRuntime().catch(() => null);
  if (!runtime) {
    const network = (await import("./decode-network")).decodeNetwork(graph);
    return {
      logits: async (inputs) => inputs.map((input) => logitOf(network, input)),
      dispose: async () => undefined,
    };
  }
  // A thread pool would cost this small graph more than it saves.
  const session = await openSession(graph, { intraOpNumThreads: 1 });
  return {
    logits: async (inputs) => (await session.run(feedsOf(inputs, runtime))).logits.data as Float32Array,
    dispose: () => session.release(),
  };
}

/** The words of all steps go in one list, beside the step that owns each. */
function feedsOf(inputs: StepInput[], { Tensor }: Runtime): Record<string, Tensor> {
  const width = inputs[0].dense.length;
  const dense = new Float32Array(inputs.length * width);
  const words = new Int32Array(sum(inputs.map((input) => input.words.length)));
  const owners = new Int32Array(words.length);
  let end = 0;
  inputs.forEach((input, step) => {
    dense.set(input.dense, step * width);
    words.set(input.words, end);
    owners.fill(step, end, (end += input.words.length));
  });
  return {
    features: new Tensor("float32", dense, [inputs.length, width]),
    buckets: new Tensor("int32", words, [words.length]),
    owners: new Tensor("int32", owners, [words.length]),
    shares: new Tensor("float32", Float32Array.from(inputs, wordShare), [inputs.length]),
  };
}
