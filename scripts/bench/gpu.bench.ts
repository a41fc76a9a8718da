import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import { importModel } from "../../src/models/import/import-model";
import { shapeNamed, writeRandomCheckpoint } from "./models/random-checkpoint";
import { SWIFTSHADER } from "./models/swiftshader";
import type { Trace } from "./models/trace-device";
import { inScratchFolder, skip, startBundled } from "./models/workers";

// What one layer with the heads of a 7B model moves and asks for on WebGPU, for one token. The rest of the layer is
// narrow, since a software driver does the work. It says nothing about speed.

Object.assign(process.env, SWIFTSHADER ?? skip("there is no SwiftShader"));

await inScratchFolder(async (folder) => {
  const [checkpoint, model] = [join(folder, "checkpoint"), join(folder, "model")];
  const narrow = { num_hidden_layers: 1, hidden_size: 128, intermediate_size: 256, vocab_size: 64 };
  await writeRandomCheckpoint(checkpoint, { ...shapeNamed("7B"), ...narrow }, "prm");
  await importModel({ source: checkpoint, out: model }, {});
  const rows = [
    [
      "Tokens before, float32 cache",
      "Sent",
      "Received",
      "Cache on the device",
      "Largest tensor",
      "On the CPU",
    ],
  ];
  for (const past of [500, 32_000]) {
    const tracer = startBundled<Trace>("trace-device.ts", [model, "webgpu", "float32", String(past), "1"]);
    const { sent, received, keptOnDevice, largestBuffer, operators } = await tracer.ask({});
    tracer.stop();
    const sizes = [past, sent, received, keptOnDevice, largestBuffer].map((bytes) =>
      bytes.toLocaleString("en-US"),
    );
    rows.push([...sizes, operators.CPUExecutionProvider?.join(", ") ?? "no node"]);
  }
  printTable(rows);
});
