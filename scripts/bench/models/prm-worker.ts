import { createInterface } from "node:readline";
import { openPrmScorer } from "../../../src/scoring/prm/open";
import { clock } from "./clock";

const scorer = await openPrmScorer({ model: process.argv[2], device: "cpu" }, {});
for await (const line of createInterface({ input: process.stdin })) {
  const start = clock();
  const { steps } = await scorer.score(JSON.parse(line), {});
  const seconds = clock() - start;
  console.log(
    JSON.stringify({
      seconds,
      scores: steps.map(({ score }) => score),
      peak: process.resourceUsage().maxRSS * 1024,
    }),
  );
}
await scorer.dispose();
