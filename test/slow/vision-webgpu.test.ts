import { join } from "node:path";
import { describe, it } from "vitest";
import { SWIFTSHADER } from "../../scripts/bench/models/swiftshader";
import { jsonl, scratchFile } from "../unit/helpers/files";
import { expectClose, imported, scorerFor } from "../unit/models/fixtures";
import { runApart } from "../unit/models/trace";
import { cases, dataUrl, reference, SEEING_PRMS, visionFixture } from "../unit/models/vision-fixtures";

const CLI = join(import.meta.dirname, "../../src/cli/main.ts");
const [{ problem, steps }] = cases;
const scoresOf = (rated: any) => rated.steps.map(({ score }: any) => score);

// A device that is named is never swapped, so neither the decoder nor the tower can have moved to the CPU.
async function onWebGpu(model: string) {
  const file = scratchFile("row.jsonl", jsonl([{ problem, steps, image: dataUrl("photo.jpg") }]));
  return scoresOf(
    await runApart(SWIFTSHADER!, CLI, "score", file, "--model", model, "--device", "webgpu", "--json"),
  );
}

describe.skipIf(!SWIFTSHADER)("WebGPU, on SwiftShader", () => {
  it.each(Object.entries(SEEING_PRMS))(
    "gives the reference's scores for a picture: %s",
    async (family, add) => {
      expectClose(await onWebGpu(await add()), reference.prms[family][0].scores, 1e-4);
    },
  );

  it("gives Qwen3-VL at int8 nearly the scores of the CPU at fp32", async () => {
    const add = (precision) =>
      imported(visionFixture("qwen3-vl"), { family: "qwen-vl", system: reference.system, precision });
    const exact = await (await scorerFor(await add("fp32"))).score(cases[0], {});
    expectClose(await onWebGpu(await add("int8")), scoresOf(exact), 0.03);
  });
});
