import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { ROOT } from "../../../scripts/lib/processes";
import { disagreement } from "../../../src/models/decoder/backend";
import { roomFor } from "../../../src/models/decoder/caches/resident-cache";
import {
  chunkSizeOf,
  type ImportedModel,
  openImportedBackend,
} from "../../../src/models/decoder/imported-backend";
import { outputsOf } from "../../../src/models/decoder/known-answer";
import { readNetwork, readVocabulary } from "../../../src/models/decoder/read-network";
import { cpuScheme, EXACT, type Scheme, schemesFor } from "../../../src/models/decoder/schemes";
import { Sequence } from "../../../src/models/decoder/sequence";
import { Graph } from "../../../src/models/onnx/graph";
import { GPU_BUFFER_BYTES, project } from "../../../src/models/onnx/linear";
import { resolveModel } from "../../../src/models/store";
import { imported } from "./fixtures";

async function modelIn(folder: string): Promise<ImportedModel> {
  const { manifest }: any = await resolveModel(folder);
  return { folder, spec: manifest.decoder, network: await readNetwork(folder) };
}
const open = (model: ImportedModel, scheme: Scheme) =>
  openImportedBackend(model, { output: "states", seat: { device: "cpu" }, scheme }, {});
const tokensOf = (length: number) => Array.from({ length }, (_, at) => (at * at + 7 * at) % 400);
async function statesOf(model: ImportedModel, scheme: Scheme, runs: number[]) {
  const backend = await open(model, scheme);
  return outputsOf(backend, tokensOf(runs.reduce((all, run) => all + run)), runs).finally(() =>
    backend.dispose(),
  );
}
const bytes = cpuScheme("int8", false);
const [halvesOnGpu] = schemesFor("webgpu", "int8");

/** The weights stay at fp32, so that attention is all that rounds. */
const exactModel = async () => modelIn(await imported("qwen2", { family: "language" }));

function edit(
  { folder }: ImportedModel,
  { file, offset },
  channel: number,
  change: (value: number) => number,
) {
  const content = readFileSync(join(folder, file));
  content.writeFloatLE(change(content.readFloatLE(offset + 4 * channel)), offset + 4 * channel);
  writeFileSync(join(folder, file), content);
}

/** The first layer's channel of Qwen3 is made so much larger in the keys, and in the queries. */
async function withOutlier(keys: number, queries: number) {
  const model = await modelIn(await imported("qwen3", { family: "language" }));
  const [{ headNorms }]: any = model.network.layers;
  for (const channel of [15, 31])
    [queries, keys].forEach((factor, part) =>
      edit(model, headNorms[part], channel, (value) => value * factor),
    );
  return model;
}

async function keyTypes(model: ImportedModel, scheme: Scheme) {
  const backend = await open(model, scheme);
  const { inputs } = await backend.newCache().bind(1);
  await backend.dispose();
  return [0, 1].map((layer) => inputs[`past.${layer}.key`].type);
}

describe("a rounded cache", () => {
  it.each([
    ["bytes", bytes, 0.04],
    ["the first format's", cpuScheme("int8", true), 0.02],
    ["float16 on a GPU", halvesOnGpu, 0.005],
  ])("stays near the exact one as it outgrows its first room: %s", async (_, scheme, most) => {
    const model = await exactModel();
    const runs = scheme === halvesOnGpu ? [500, 8, 8, 1] : [4090, 5, 3, 1, 30];
    const [found, wanted] = [await statesOf(model, scheme, runs), await statesOf(model, EXACT, runs)];
    for (const from of [0, runs[0]])
      expect(disagreement(found.slice(from), wanted.slice(from))).toBeLessThan(most);
  });

  it("bears a key channel that is a hundred times the others, since it is balanced", async () => {
    const model = await withOutlier(100, 0.01);
    const wanted = await statesOf(model, EXACT, [100]);
    const error = async (isBalanced) =>
      disagreement(await statesOf(model, { ...bytes, isBalanced }, [100]), wanted);
    expect(await keyTypes(model, bytes)).toEqual(["uint8", "uint8"]);
    expect(await error(true)).toBeLessThan(0.04);
    expect(await error(false)).toBeGreaterThan(0.1);
  });

  it("keeps more bits in a layer whose queries and keys are both large", async () => {
    const model = await withOutlier(100, 100);
    expect([await keyTypes(model, bytes), await keyTypes(model, halvesOnGpu)]).toEqual([
      ["float16", "uint8"],
      ["float32", "float16"],
    ]);
    const [found, wanted] = [await statesOf(model, halvesOnGpu, [50, 1]), await statesOf(model, EXACT, [51])];
    expect(disagreement(found, wanted)).toBeLessThan(0.005);
  });

  it("knows such a layer by its biases, as Qwen2 has them, and so loads only once", async () => {
    const model = await exactModel();
    for (const { bias } of model.network.layers[0].attentionIn.slice(0, 2))
      edit(model, bias!, model.spec.head_size - 1, () => 30);
    const scheme = { ...bytes, attention: vi.fn(bytes.attention) };
    expect(await keyTypes(model, scheme)).toEqual(["float16", "uint8"]);
    expect(scheme.attention).toHaveBeenCalledOnce();
    const [found, wanted] = [await statesOf(model, bytes, [50, 1]), await statesOf(model, EXACT, [51])];
    expect(disagreement(found, wanted)).toBeLessThan(0.04);
  });

  it("gives the same with unsigned queries, as processors without VNNI need them", async () => {
    const model = await exactModel();
    const unsigned: Scheme = {
      ...bytes,
      attention: (graph, spec, wide) => bytes.attention(graph, spec, wide, true),
    };
    expect(await statesOf(model, unsigned, [20, 1, 4])).toEqual(await statesOf(model, bytes, [20, 1, 4]));
  });

  it("gives a token the same bits alone as among others, and after a cut", async () => {
    const model = await modelIn(await imported("qwen3", { family: "language", precision: "int8" }));
    const alone = await statesOf(model, bytes, [60, ...Array(16).fill(1)]);
    const backend = await open(model, bytes);
    const [sequence, tokens] = [new Sequence(backend, false), tokensOf(76)];
    await sequence.read(tokens, [59], {});
    await sequence.read([...tokens.slice(0, 60), ...tokensOf(200)], [259], {});
    const together = [];
    for (const from of [60, 68])
      together.push(
        ...(await sequence.read(
          tokens,
          [...Array(8).keys()].map((at) => from + at),
          {},
        )),
      );
    await backend.dispose();
    expect(together).toEqual(alone.slice(60));
  });
});

describe("the buffers of a 7B model on WebGPU", () => {
  const spec: any = { hidden_size: 3584, heads: 28, kv_heads: 4, head_size: 128, context_length: 131_072 };
  const model: any = { spec, network: { layers: [{ feedForwardOut: { columns: 18_944 } }] } };

  it.each(schemesFor("webgpu", "int8"))("fit the smallest limit at 32,000 tokens: $name", (scheme) => {
    const type = scheme.cache as "float16" | "float32";
    const rowBytes = 128 * (type === "float16" ? 2 : 4);
    for (const left of [1, 20, 31, 40, 5000]) {
      const tokens = Math.min(
        chunkSizeOf(model, { output: "states", seat: { device: "webgpu" }, scheme }, 32_000, left),
        left,
      );
      const room = roomFor(32_000 + tokens, spec, type);
      const partialResults = tokens < 32 ? 28 * tokens * (room / 64) * rowBytes : 0;
      expect(Math.max(4 * room * rowBytes, tokens * 18_944 * 4, partialResults)).toBeLessThanOrEqual(
        GPU_BUFFER_BYTES,
      );
    }
  });

  it("take a float32 matrix in parts that cover it", () => {
    const [graph, rows, columns] = [new Graph(), 18_944, 3584];
    const parts = [];
    graph.external = (tensor) => String(parts.push(tensor));
    const weights = {
      type: "float32" as const,
      dims: [rows, columns],
      file: "w",
      offset: 64,
      length: 4 * rows * columns,
    };
    project(graph, "gpu", "input", [{ precision: "fp32", rows, columns, rotation: 1, weights }]);
    expect(parts).toHaveLength(3);
    let end = 64;
    for (const { offset, length, dims } of parts) {
      expect([offset, length]).toEqual([end, 4 * dims[0] * columns]);
      expect(length).toBeLessThanOrEqual(GPU_BUFFER_BYTES);
      end += length;
    }
    expect(end).toBe(64 + weights.length);
  });
});

describe("a model of format version 1", () => {
  it("gives the network that importing it again would", async () => {
    const { epsilon, ...old } = await readNetwork(join(ROOT, "test/fixtures/releases/0.1.0/imported"));
    expect(await readNetwork(await imported("qwen-prm", { precision: "int8" }))).toEqual({
      ...old,
      epsilon: expect.closeTo(epsilon, 10),
    });
  });

  it("is called damaged where its network cannot be read", async () => {
    const folder = await imported("qwen3", { family: "language" });
    writeFileSync(join(folder, "head.json"), "[{}]");
    await expect(readVocabulary(folder)).rejects.toThrow("is damaged: head.json cannot be read");
  });
});
