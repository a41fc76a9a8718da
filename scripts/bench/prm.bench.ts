import { loadavg } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { printTable } from "../../src/cli/output";
import { DEFAULT_PRECISION, importModel } from "../../src/models/import/import-model";
import { shapeNamed, writeRandomCheckpoint } from "./models/random-checkpoint";
import { evenlySpaced, longTrace, pools, processBench } from "./models/solutions";
import {
  editShare,
  fasterPeer,
  meanGap,
  memoryRow,
  type Reply,
  speedRow,
  takeTurns,
  WARM_UP,
} from "./models/turns";
import { inScratchFolder, pythonHas, skip, startBundled, SETTING } from "./models/workers";

// A PRM of Qwen3-0.6B's shape, in Misstep and in transformers.

const { values: options } = parseArgs({
  options: {
    rows: { type: "string", default: "12" },
    problems: { type: "string", default: "4" },
    samples: { type: "string", default: "32" },
    characters: { type: "string", default: "30000" },
  },
});
if (!process.env.MISSTEP_DATA) skip("MISSTEP_DATA is not set");
if (!pythonHas("torch", "transformers", "psutil"))
  skip("MISSTEP_PYTHON names no Python with test/reference/requirements.txt");

await inScratchFolder(async (folder) => {
  const [checkpoint, model] = [join(folder, "checkpoint"), join(folder, "model")];
  await writeRandomCheckpoint(checkpoint, shapeNamed("0.6B"), "prm");
  await importModel({ source: checkpoint, out: model }, {});
  const ours = startBundled<Reply>("prm-worker.ts", [model]);
  await ours.ask(WARM_UP);
  const [type, peer] = await fasterPeer("prm_worker.py", (type) => [checkpoint, type], processBench()[0]);

  const rows = await takeTurns([ours, peer], evenlySpaced(processBench(), Number(options.rows)));
  const samples = evenlySpaced(pools(), Number(options.problems)).flatMap((pool) =>
    pool.slice(0, Number(options.samples)),
  );
  const pooled = await takeTurns([ours, peer], samples);
  const edit = await editShare(ours);
  // Last, since a process's peak never falls.
  const characters = Number(options.characters);
  const long = await takeTurns([ours, peer], [longTrace(characters)]);
  const [[ourLong], [theirLong]] = long;
  printTable([
    [SETTING, `Misstep ${DEFAULT_PRECISION}`, `transformers ${type}`, "Ratio"],
    speedRow(`${rows[0].length} ProcessBench rows`, rows),
    speedRow(`${samples.length} pool samples`, pooled),
    memoryRow("Peak memory", pooled),
    [
      `A trace of ${characters} characters, seconds`,
      ...[ourLong, theirLong].map((reply) => reply.seconds.toFixed(1)),
      `${(theirLong.seconds / ourLong.seconds).toFixed(2)}×`,
    ],
    memoryRow("Peak memory with it", long),
  ]);
  console.log(`The scores differ by ${meanGap(rows)} on average, and by ${meanGap(long)} on the trace.`);
  console.log(`Rating again after an edit of the last of ten steps: ${edit.toFixed(2)} of a full pass.`);
  console.log(`Load average over the last five minutes: ${loadavg()[1].toFixed(1)}.`);
  ours.stop();
  peer.stop();
});
