import { describe, expect, it } from "vitest";
import { SWIFTSHADER } from "../../../scripts/bench/models/swiftshader";
import { imported } from "./fixtures";
import { traceOn } from "./trace";

describe.skipIf(!SWIFTSHADER)("WebGPU, on SwiftShader", () => {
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
