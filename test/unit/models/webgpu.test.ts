import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { SWIFTSHADER } from "../../../scripts/bench/models/swiftshader";
import { expectClose, imported, scorerFor, scoresOf, solutions } from "./fixtures";
import { runApart, traceOn } from "./trace";

const edited = [{ ...solutions[0], steps: solutions[0].steps.with(2, "No.") }, solutions[0]];

describe.skipIf(!SWIFTSHADER)("WebGPU, on SwiftShader", { timeout: 180_000 }, () => {
  it.each([
    ["fp32", 1e-4],
    ["int8", 0.03],
  ] as const)("gives the CPU's scores at %s, with the cache on the device", async (precision, tolerance) => {
    const model = await imported("trl", { precision });
    const child = join(import.meta.dirname, "webgpu-child.ts");
    const { info, scores, cacheLocations } = await runApart(
      SWIFTSHADER!,
      child,
      model,
      JSON.stringify(edited),
    );
    expect([info.device, cacheLocations]).toEqual(["webgpu", ["gpu-buffer"]]);
    const onCpu = await scorerFor(model);
    for (const [index, solution] of edited.entries())
      expectClose(scores[index], await scoresOf(onCpu, solution), tolerance);
  });

  it("leaves no node to the CPU, and moves none of the cache", async () => {
    const model = await imported("qwen3", { family: "language", precision: "int4" });
    const { operators, sent, received, keptOnDevice } = await traceOn(
      SWIFTSHADER!,
      model,
      "webgpu",
      "float32",
      400,
    );
    expect(Object.keys(operators)).toEqual(["WebGpuExecutionProvider"]);
    expect(operators.WebGpuExecutionProvider).toEqual(
      expect.arrayContaining(["GroupQueryAttention", "MatMulNBits"]),
    );
    expect(sent + received).toBeLessThan(keptOnDevice / 100);
  });
});
