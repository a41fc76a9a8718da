import { createInterface } from "node:readline";
import { importModel } from "../../../src/models/import/import-model";

for await (const line of createInterface({ input: process.stdin })) {
  const start = performance.now();
  const result = await importModel(JSON.parse(line), {});
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ ...result, seconds, peak: process.resourceUsage().maxRSS * 1024 }));
}
