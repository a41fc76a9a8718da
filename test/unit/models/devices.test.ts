import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import {
  expectClose,
  expected,
  expectedFor,
  greedyTokens,
  imported,
  scorerFor,
  scoresOf,
  solutions,
} from "./fixtures";

// The CPU plays the GPU here, running the GPU's graph, so that it can be made to fail. webgpu.test.ts has the real provider.
const gpu = vi.hoisted(() => ({ fault: "", runs: [] as { tokens: number; cache: string }[] }));

vi.mock("../../../src/models/decoder/devices", async (original) => {
  const real = await original<typeof import("../../../src/models/decoder/devices")>();
  return {
    ...real,
    mayHaveGpu: () => gpu.fault !== "absent",
    gpuCandidates: () => ["webgpu"],
    isEmulated: async () => gpu.fault === "slow",
    async probe() {
      if (gpu.fault === "no adapter")
        throw new Error("/src/webgpu_context.cc:93 Failed to get a WebGPU adapter");
    },
    async openOn({ device }, model, workload) {
      const session = await real.openOn({ device: "cpu" }, model, workload);
      const run: any = session.run.bind(session);
      const faultyRun = async (feeds, ...rest) => {
        if (gpu.fault === "lost") throw new Error("Device lost");
        if (gpu.fault === "no float16" && feeds.old?.type === "float16") throw new Error("Pad requires f16");
        const outputs = await run(feeds, ...rest);
        const [states, [tokens, width] = [0, 0]] = [outputs.states?.data, feeds.embeddings?.dims];
        if (!states) return outputs;
        gpu.runs.push({ tokens, cache: feeds["past.0.key"].type });
        if (gpu.fault === "NaN") states.fill(NaN, 0, 1);
        if (gpu.fault === "zeros" || (gpu.fault === "zeros for this model" && width !== 128)) states.fill(0);
        if (gpu.fault === "wrong") states.forEach((value, at) => (states[at] = at % 2 ? value : -value));
        if (gpu.fault === "wrong when long" && tokens >= 32) states.reverse();
        return outputs;
      };
      return device === "cpu" ? session : Object.assign(session, { run: faultyRun });
    },
  };
});

const { cases } = expectedFor("trl");
let folder: string;
beforeAll(async () => {
  folder = await imported("trl");
});
beforeEach(() => {
  gpu.fault = "";
});

describe("the graph for GPUs", () => {
  it("matches transformers, also on a cache that was cut", async () => {
    const scorer = await scorerFor(folder, "auto");
    await scoresOf(scorer, { ...solutions[2], steps: solutions[2].steps.with(5, "No.") });
    expectClose(await scoresOf(scorer, solutions[2]), cases[2].scores);
    expect(scorer.info).toMatchObject({ device: "webgpu" });
    expect(scorer.info.deviceNote).toBeUndefined();
  });

  it.each(["int8", "int4"] as const)("agrees with the CPU's at %s", async (precision) => {
    const model = await imported("trl", { precision });
    const onCpu = await scoresOf(await scorerFor(model), solutions[2]);
    expect(existsSync(join(model, ".gpu"))).toBe(false);
    expectClose(await scoresOf(await scorerFor(model, "webgpu"), solutions[2]), onCpu, 0.06);
  });

  it.each([
    ["", "float16", true],
    ["no float16", "float32", true],
    ["wrong when long", "float16", false],
  ])("takes the best scheme that is right on a GPU with the fault '%s'", async (fault, cache, isTiled) => {
    const model = await imported("trl", { precision: "int8" });
    gpu.fault = fault;
    const scorer = await scorerFor(model, "webgpu");
    gpu.runs = [];
    expectClose(await scoresOf(scorer, solutions[2]), cases[2].scores, 0.06);
    expect(new Set(gpu.runs.map((run) => run.cache))).toEqual(new Set([cache]));
    expect(gpu.runs.some(({ tokens }) => tokens >= 32)).toBe(isTiled);
  });

  it.each(["cuda", "dml", "webgpu"] as const)("keeps a sliding window on %s", async (device) => {
    const { cases } = expectedFor("mistral");
    for (const [precision, tolerance] of [
      ["fp32", 1e-4],
      ["int8", 0.05],
    ] as const) {
      const scorer = await scorerFor(
        await imported("mistral", { family: "math-shepherd", precision }),
        device,
      );
      expectClose(await scoresOf(scorer, solutions[2]), cases[2].scores, tolerance);
    }
  });

  it("generates as transformers does", async () => {
    const { checkpoint, replies } = expected.language_models[2];
    const model = await imported(checkpoint, { family: "language" });
    expect(await greedyTokens(model, replies[1].prompt, 24, "webgpu")).toEqual(replies[1].tokens);
  });
});

describe("auto", () => {
  it.each([
    ["absent", "This machine has no GPU."],
    ["no adapter", "WebGPU: no usable GPU was found."],
    ["slow", "slower than the CPU"],
    ["lost", "WebGPU: Device lost."],
    ["NaN", "not a number"],
    ["zeros", "it gives only zeros"],
    ["wrong", "its results are wrong by"],
    ["zeros for this model", "or are all zeros"],
  ])("takes the CPU, and says why, when the GPU is: %s", async (fault, reason) => {
    gpu.fault = fault;
    const onNotice = vi.fn();
    const scorer = await scorerFor(folder, "auto", { onNotice });
    expect(scorer.info).toMatchObject({ device: "cpu", deviceNote: expect.stringContaining(reason) });
    expect(onNotice.mock.calls).toEqual([[expect.stringContaining(reason)]]);
    expectClose(await scoresOf(scorer, solutions[0]), cases[0].scores);
  });

  it.each(["lost", "NaN"])(
    "finishes the calls under way on the CPU when the GPU goes wrong later: %s",
    async (fault) => {
      const [scorer, onNotice] = [await scorerFor(folder, "auto"), vi.fn()];
      gpu.fault = fault;
      const scores = await Promise.all(solutions.map((solution) => scoresOf(scorer, solution, { onNotice })));
      for (const [index, one] of scores.entries()) expectClose(one, cases[index].scores);
      expect(scorer.info).toMatchObject({
        device: "cpu",
        deviceNote: expect.stringContaining("failed on WebGPU"),
      });
      expect(onNotice).toHaveBeenCalledOnce();
    },
  );
});

describe("a device that was asked for by name", () => {
  it("is not swapped for another when it does not start", async () => {
    gpu.fault = "no adapter";
    await expect(scorerFor(folder, "webgpu")).rejects.toThrow(
      "cannot run on WebGPU: no usable GPU was found",
    );
  });

  it("gives an error and no scores for NaN, and keeps nothing of that run", async () => {
    const scorer = await scorerFor(folder, "webgpu");
    gpu.fault = "NaN";
    await expect(scorer.score(solutions[0], {})).rejects.toThrow(
      "failed on WebGPU: the model's output is not a number",
    );
    gpu.fault = "";
    expectClose(await scoresOf(scorer, solutions[0]), cases[0].scores);
  });
});
