import { join } from "node:path";
import { bundle, HOST } from "../lib/bundle";
import { ROOT } from "../lib/processes";
import { killWhileLabelling } from "./editor/kill-labelling";
import { inScratchFolder } from "./models/workers";

const KILLS = Number(process.argv[2] ?? 200);

await bundle(join(ROOT, "dist"), HOST);
await inScratchFolder(async (folder) => {
  const { acknowledged, lost } = await killWhileLabelling(join(folder, "rows.jsonl"), KILLS);
  console.log(`${KILLS} kills at random moments: ${acknowledged} labels acknowledged, ${lost} lost.`);
  if (lost > 0) process.exitCode = 1;
});
