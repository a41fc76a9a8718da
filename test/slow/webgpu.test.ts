import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { SWIFTSHADER } from "../../scripts/bench/models/swiftshader";
import { expectClose, imported, scorerFor, scoresOf, solutions } from "../unit/models/fixtures";
import { runApart } from "../unit/models/trace";

const edited = [{ ...solutions[0], steps: solutions[0].steps.with(2, "No.") }, solutions[0]];

describe.skipIf(!SWIFTSHADER)("WebGPU, on SwiftShader", () => {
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
});
