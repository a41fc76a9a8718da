import { join } from "node:path";
import { describe, it } from "vitest";
import { SWIFTSHADER } from "../../../scripts/bench/models/swiftshader";
import { jsonl, scratchFile } from "../helpers/files";
import { expectClose } from "./fixtures";
import { runApart } from "./trace";
import { cases, dataUrl, reference, SEEING_PRMS } from "./vision-fixtures";

const CLI = join(import.meta.dirname, "../../../src/cli/main.ts");

// A device that is named is never swapped, so neither the decoder nor the tower can have moved to the CPU.
describe.skipIf(!SWIFTSHADER)("WebGPU, on SwiftShader", { timeout: 180_000 }, () => {
  it.each([
    ["dreamprm", "fp32", 1e-4],
    ["trl", "fp32", 1e-4],
  ] as const)(
    "gives the reference's scores for a picture: %s at %s",
    async (family, precision, tolerance) => {
      const [{ problem, steps }] = cases;
      const file = scratchFile("row.jsonl", jsonl([{ problem, steps, image: dataUrl("photo.jpg") }]));
      const model = await SEEING_PRMS[family]({ precision });
      const line = await runApart(
        SWIFTSHADER!,
        CLI,
        "score",
        file,
        "--model",
        model,
        "--device",
        "webgpu",
        "--json",
      );
      expectClose(
        line.steps.map(({ score }: any) => score),
        reference.prms[family][0].scores,
        tolerance,
      );
    },
  );
});
