import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openImportedBackend } from "../../../src/models/decoder/imported-backend";
import { readNetwork, readVocabulary } from "../../../src/models/decoder/read-network";
import { schemesFor } from "../../../src/models/decoder/schemes";
import type { ImportedSpec } from "../../../src/models/manifest";
import { loadRuntime, type Session, type SessionOptions, type Tensor } from "../../../src/models/runtime";
import { resolveModel, type StoredModel } from "../../../src/models/store";
import type { Device } from "../../../src/models/types";
import { Positions } from "../../../src/models/vision/image-tokens";
import { sum } from "../../../src/support/numbers";

// Usage: trace-device.ts MODEL DEVICE SCHEME PAST TOKENS. Runs one chunk under the runtime's profiler, as if PAST
// tokens had been read, and prints a Trace. It has a process of its own, since drivers are chosen as one starts.

export interface Trace {
  /** The operators that ran, by provider. */
  operators: Record<string, string[]>;
  /** Bytes, for the chunk. */
  sent: number;
  received: number;
  keptOnDevice: number;
  largestBuffer: number;
  /** Of any node that ran on the CPU. */
  largestOnCpu: number;
}

interface NodeEvent {
  cat: string;
  args: { op_name: string; provider: string; output_type_shape: Record<string, number[]>[] };
}

const SIZES: Record<string, number> = { float16: 2, int64: 8, uint8: 1 };
const bytesOf = (type: string, dims: readonly number[]): number =>
  dims.reduce((all, size) => all * size, SIZES[type] ?? 4);
const bytesAt = (location: string, tensors: Record<string, Tensor>): number =>
  sum(
    Object.values(tensors).map((tensor) =>
      tensor.location === location ? bytesOf(tensor.type, tensor.dims) : 0,
    ),
  );

const [model, device, schemeName, past, tokens] = process.argv.slice(2) as [string, Device, ...string[]];
const { InferenceSession } = await loadRuntime();
const profiles = mkdtempSync(join(tmpdir(), "misstep-profile-"));
let sessions = 0;
let moved = { sent: 0, received: 0, keptOnDevice: 0 };

const create = InferenceSession.create.bind(InferenceSession);
InferenceSession.create = (async (graph: Uint8Array, options: SessionOptions) => {
  if (!options.executionProviders) return create(graph, options);
  const profileFilePrefix = join(profiles, String(sessions++));
  const session = await create(graph, { ...options, enableProfiling: true, profileFilePrefix });
  const run = session.run.bind(session);
  session.run = (async (feeds: Record<string, Tensor>, ...rest: []) => {
    const outputs = await run(feeds, ...rest);
    if (feeds.embeddings)
      moved = {
        sent: bytesAt("cpu", feeds),
        received: bytesAt("cpu", outputs),
        keptOnDevice: bytesAt("gpu-buffer", feeds),
      };
    return outputs;
  }) as Session["run"];
  return session;
}) as typeof InferenceSession.create;

const { folder, manifest } = (await resolveModel(model)) as StoredModel<"prm" | "language">;
const spec = manifest.decoder as ImportedSpec;
const vocabulary = manifest.kind === "language" ? await readVocabulary(folder) : undefined;
const backend = await openImportedBackend(
  { folder, spec, network: await readNetwork(folder), vocabulary },
  {
    output: vocabulary ? "logits" : "states",
    seat: { device },
    scheme: schemesFor(device, spec.precision).find(({ name }) => name.includes(schemeName))!,
  },
  {},
);
// Without the earlier tokens their positions are unknown, and any will do.
Positions.prototype.of = (ids) => ids.map((_, at) => [at, at, at]);
const cache = Object.assign(backend.newCache(), { length: Number(past) });
await backend.run(cache, Array(Number(tokens)).fill(1), [Number(tokens) - 1]);
cache.dispose();
// Each session writes its profile as it ends.
await backend.dispose();

const nodes = readdirSync(profiles)
  .flatMap((file): NodeEvent[] => JSON.parse(readFileSync(join(profiles, file), "utf8")))
  .filter(({ cat, args }) => cat === "Node" && args.provider)
  .map(({ args }) => args);
rmSync(profiles, { recursive: true });
const largest = (among: typeof nodes): number =>
  Math.max(
    0,
    ...among.flatMap((node) =>
      node.output_type_shape.flatMap(Object.entries<number[]>).map(([type, dims]) => bytesOf(type, dims)),
    ),
  );
const operators: Trace["operators"] = {};
for (const { provider, op_name } of nodes)
  operators[provider] = [...new Set([...(operators[provider] ?? []), op_name])].sort();
const largestOnCpu = largest(nodes.filter(({ provider }) => provider === "CPUExecutionProvider"));
console.log(
  JSON.stringify({ operators, ...moved, largestBuffer: largest(nodes), largestOnCpu } satisfies Trace),
);
