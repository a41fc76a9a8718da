import { join } from "node:path";
import { parseArgs } from "node:util";
import { printTable } from "../../src/cli/output";
import type { ModelSummary } from "../../src/models/types";
import { formatBytes } from "../../src/support/words";
import { shapeNamed, writeRandomCheckpoint } from "./models/random-checkpoint";
import { inScratchFolder, startBundled } from "./models/workers";

// Imports a full-size PRM with random weights. `--shape 7B` needs 23 GB of disk; `--keep FOLDER` keeps the result.

const { values: options } = parseArgs({
  options: {
    shape: { type: "string", default: "1.5B" },
    precision: { type: "string", default: "int8" },
    keep: { type: "string" },
  },
});

await inScratchFolder(async (folder) => {
  const source = join(folder, "checkpoint");
  const parameters = await writeRandomCheckpoint(source, shapeNamed(options.shape), "prm");
  const worker = startBundled<{ model: ModelSummary; seconds: number; peak: number }>("import-worker.ts", []);
  const request = { source, out: options.keep ?? join(folder, "model"), precision: options.precision };
  const { model, seconds, peak } = await worker.ask(request).finally(worker.stop);
  printTable([
    ["Parameters", "Precision", "Checkpoint", "Model", "Time", "Peak memory"],
    [
      `${(parameters / 1e9).toFixed(2)}B`,
      options.precision,
      formatBytes(2 * parameters),
      formatBytes(model.bytes),
      `${seconds.toFixed(0)} s`,
      formatBytes(peak),
    ],
  ]);
});
