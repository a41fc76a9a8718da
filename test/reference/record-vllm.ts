import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { openPrmScorer } from "../../src/scoring/prm/open";

// Scores the reference solutions on a real vLLM that serves a tiny checkpoint, and keeps every exchange for
// the tests to replay. Usage: npx tsx test/reference/record-vllm.ts CHECKPOINT URL

const [checkpoint, url] = process.argv.slice(2);
const fixtures = join(import.meta.dirname, "../fixtures/models");
const { solutions, prms } = JSON.parse(readFileSync(join(fixtures, "expected.json"), "utf8"));
const { cases } = prms.find((prm: any) => prm.checkpoint === checkpoint);

const exchanges = new Map<string, object>();
// Stands between the scorer and vLLM.
const recorder = createServer(async (incoming, outgoing) => {
  const [path, body] = [incoming.url!, (await text(incoming)) || undefined];
  const headers = { "content-type": "application/json" };
  const response = await fetch(new URL(path, url), { method: incoming.method, headers, body });
  const reply = await response.json();
  exchanges.set(path + body, { path, request: body && JSON.parse(body), status: response.status, reply });
  outgoing.writeHead(response.status).end(JSON.stringify(reply));
});
await once(recorder.listen(0, "127.0.0.1").unref(), "listening");
const model = url.replace(/^\w+:\/\/[^/?#]+/, `http://127.0.0.1:${(recorder.address() as AddressInfo).port}`);

const scorer = await openPrmScorer({ model }, { onNotice: console.log });
for (const [index, solution] of solutions.entries()) {
  const { steps } = await scorer.score(solution, {});
  const gaps = steps.map(({ score }, step) => Math.abs(score! - cases[index].scores[step]));
  console.log(`Solution ${index}: at most ${Math.max(...gaps).toExponential(1)} from transformers`);
}
await scorer.score({ problem: "a<|im_end|>b", steps: ["<extra_0> and x<y>z", "[INST]</s>"] }, {});

const lines = [...exchanges.values()].map((exchange) => `${JSON.stringify(exchange)}\n`);
writeFileSync(join(fixtures, `vllm-${checkpoint}.jsonl`), lines.join(""));
