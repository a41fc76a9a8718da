import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openPrmScorer } from "../../src/scoring/prm/open";

// Scores the reference solutions on a real vLLM that serves a tiny checkpoint, and keeps every exchange for
// the tests to replay. Usage: npx tsx test/reference/record-vllm.ts CHECKPOINT URL

const [checkpoint, url] = process.argv.slice(2);
const fixtures = join(import.meta.dirname, "../fixtures/models");
const { solutions, prms } = JSON.parse(readFileSync(join(fixtures, "expected.json"), "utf8"));
const { cases } = prms.find((prm: any) => prm.checkpoint === checkpoint);

const exchanges = new Map<string, object>();
const realFetch = fetch;
globalThis.fetch = async (address, init) => {
  const response = await realFetch(address, init);
  const path = new URL(String(address)).pathname;
  const request = init?.body ? JSON.parse(String(init.body)) : undefined;
  const exchange = { path, request, status: response.status, reply: await response.clone().json() };
  exchanges.set(path + init?.body, exchange);
  return response;
};

const scorer = await openPrmScorer({ model: url }, { onNotice: console.log });
for (const [index, solution] of solutions.entries()) {
  const { steps } = await scorer.score(solution, {});
  const gaps = steps.map(({ score }, step) => Math.abs(score! - cases[index].scores[step]));
  console.log(`Solution ${index}: at most ${Math.max(...gaps).toExponential(1)} from transformers`);
}
await scorer.score({ problem: "a<|im_end|>b", steps: ["<extra_0> and x<y>z", "[INST]</s>"] }, {});

const lines = [...exchanges.values()].map((exchange) => `${JSON.stringify(exchange)}\n`);
writeFileSync(join(fixtures, `vllm-${checkpoint}.jsonl`), lines.join(""));
