import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "vitest";
import { SWIFTSHADER } from "../../scripts/bench/models/swiftshader";
import { seededRandom } from "../../src/support/random";
import { jsonl, scratchFile } from "../unit/helpers/files";
import { expectClose, imported, scorerFor } from "../unit/models/fixtures";
import { runApart } from "../unit/models/trace";
import {
  cases,
  copyOfVision,
  dataUrl,
  reference,
  SEEING_PRMS,
  visionFixture,
} from "../unit/models/vision-fixtures";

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

/** The Qwen3.5 PRM with a random tower of twice the width, so that it can have the published 16 heads. */
function withSixteenHeads() {
  const folder = copyOfVision("qwen3-5-prm");
  const [configFile, weightsFile] = [join(folder, "config.json"), join(folder, "model.safetensors")];
  const config = JSON.parse(readFileSync(configFile, "utf8"));
  Object.assign(config.vision_config, { hidden_size: 64, num_heads: 16 });
  writeFileSync(configFile, JSON.stringify(config));

  const bytes = readFileSync(weightsFile);
  const start = 8 + bytes.readUInt32LE(0);
  const { __metadata__, ...tensors } = JSON.parse(bytes.toString("utf8", 8, start));
  const random = seededRandom(1);
  let end = 0;
  const data = Object.entries<any>(tensors).map(([name, tensor]) => {
    let values: Uint8Array = bytes.subarray(...tensor.data_offsets.map((offset) => start + offset));
    if (name.includes("visual.")) {
      tensor.dtype = "F32";
      tensor.shape = tensor.shape.map((size) => ([32, 96, 128].includes(size) ? 2 * size : size));
      const length = tensor.shape.reduce((a, b) => a * b);
      values = new Uint8Array(Float32Array.from({ length }, () => random() - 0.5).buffer);
    }
    tensor.data_offsets = [end, (end += values.length)];
    return values;
  });
  const [size, header] = [Buffer.alloc(8), Buffer.from(JSON.stringify(tensors))];
  size.writeUInt32LE(header.length);
  writeFileSync(weightsFile, Buffer.concat([size, header, ...data]));
  return folder;
}

describe.skipIf(!SWIFTSHADER)("WebGPU, on SwiftShader", () => {
  it.each(Object.entries(SEEING_PRMS))(
    "gives the reference's scores for a picture: %s",
    async (family, add) => {
      expectClose(await onWebGpu(await add()), reference.prms[family][0].scores, 1e-4);
    },
  );

  it("gives the CPU's scores with a tower of 16 heads", async () => {
    const model = await imported(withSixteenHeads());
    const onCpu = await (await scorerFor(model)).score(cases[0], {});
    expectClose(await onWebGpu(model), scoresOf(onCpu), 1e-4);
  });

  it("gives Qwen3-VL at int8 nearly the scores of the CPU at fp32", async () => {
    const add = (precision) =>
      imported(visionFixture("qwen3-vl"), { family: "qwen-vl", system: reference.system, precision });
    const exact = await (await scorerFor(await add("fp32"))).score(cases[0], {});
    expectClose(await onWebGpu(await add("int8")), scoresOf(exact), 0.03);
  });
});
