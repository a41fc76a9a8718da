import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";
import { expectClose, imported, scorerFor } from "./fixtures";
import { listen, sendJson } from "./loopback";
import { cases, reference, visionFixture } from "./vision-fixtures";

const model = await imported(visionFixture("outcome"));
const run = (...args: string[]) => misstep(...args, "--model", model, "--device", "cpu");
const rows = cases.map(({ problem, steps }) => ({ problem, response: steps.join("\n") }));
const [{ problem }] = rows;
const responses = ["It is \\boxed{408}.", "First:\n  17 × 24.\nSo \\boxed{418}.", "\\boxed{1}"];

/** Best first. */
async function ranked() {
  const scorer = await scorerFor(model);
  const scored = [];
  for (const text of responses)
    scored.push({ text, score: (await scorer.score({ problem, steps: [text] }, {})).whole! });
  return scored.sort((a, b) => b.score - a.score);
}

describe("an outcome reward model", () => {
  it("scores each response as it was written, and keeps that score when a run is taken up again", async () => {
    const file = scratchFile("rows.jsonl", jsonl(rows));
    for (const flags of [[], ["--threshold", "0.9", "--reducer", "product"]]) {
      const lines = (await run("score", file, "--json", ...flags)).lines();
      expectClose(
        lines.map(({ score }) => score),
        reference.outcome,
      );
      for (const line of lines) expect(line).toMatchObject({ outcome: true, first_error: null });
      expect(lines.flatMap(({ steps }) => steps).filter(({ score }) => score !== null)).toEqual([]);
    }
  });

  it("reads a solution file's problem once, and prints the one score", async () => {
    const file = scratchFile("eggs.md", `Problem: ${problem}\n\nStep 1: Multiply.\nStep 2: It is 408.\n`);
    const { whole } = await (
      await scorerFor(model)
    ).score(
      { problem, steps: ["Step 1: Multiply.", "Step 2: It is 408."], text: readFileSync(file, "utf8") },
      {},
    );
    const [{ score }] = (await run("score", file, "--json")).lines();
    expectClose([score], [whole!]);
    expect((await run("score", file)).stdout).toContain(`Score of the whole response: ${score.toFixed(2)}`);
  });

  it("decides pairs and ranks samples, from the cache too", async () => {
    const order = await ranked();
    const pairs = [
      [0, 1],
      [1, 2],
      [0, 2],
      [2, 0],
    ].map(([a, b]) => ({ prompt: problem, chosen: order[a].text, rejected: order[b].text }));
    const files = [
      scratchFile("pairs.jsonl", jsonl(pairs)),
      scratchFile("pool.jsonl", jsonl(responses.map((response) => ({ problem, gold: "408", response })))),
    ];
    for (let time = 0; time < 2; time++) {
      expect((await run("evaluate", files[0], "--json")).lines()[0].pairs.models[0].accuracy.value).toBe(
        0.75,
      );
      const { stderr, lines } = await run("best-of-n", files[1], "--json", "--ranking");
      const [report] = lines();
      expect(report?.outcome, stderr).toBe(true);
      expectClose(
        report.ranked[0].candidates.map(({ score }: any) => score),
        order.map(({ score }) => score),
      );
    }
  });

  it("gives no score to a response beyond its context, and does not cut it", async () => {
    const { whole, steps } = await (
      await scorerFor(model)
    ).score({ problem, steps: ["a", "7 ".repeat(600)] }, {});
    expect([whole, steps[0]]).toEqual([
      null,
      { score: null, reason: expect.stringContaining("context window") },
    ]);
  });

  it("is refused where steps must be scored", async () => {
    const labelled = scratchFile(
      "steps.jsonl",
      jsonl([{ prompt: problem, completions: ["a", "b"], labels: [true, false] }]),
    );
    const { url } = await scriptedServer({ reply: () => "A step." });
    for (const args of [
      ["evaluate", labelled],
      ["search", labelled, "--generator", url],
    ])
      expect(await run(...args)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("scores no steps"),
      });
  });
});

it("an outcome reward model on a server is known by the one task that it takes", async () => {
  // A stand-in for vLLM, with a token for each character.
  const inputs: string[] = [];
  const { url } = await listen(({ url: path, body }, response) => {
    const { prompt, messages, tokens, input, task, use_activation } = JSON.parse(body || "{}");
    const text = prompt ?? messages?.map(({ role, content }: any) => `[${role}]${content}`).join("");
    if (path === "/v1/models") return sendJson(response, { data: [{ id: "served" }] });
    if (path === "/tokenize")
      return sendJson(response, { tokens: [...text].map((each) => each.codePointAt(0)) });
    if (path === "/detokenize") return sendJson(response, { prompt: String.fromCodePoint(...tokens) });
    if (task !== "classify") return sendJson(response, { error: { message: "Unsupported task" } }, 400);
    inputs.push(String.fromCodePoint(...input));
    return sendJson(response, { data: [{ data: [use_activation ? 0.75 : Math.log(3)] }] });
  });
  const scores = await (await scorerFor(url)).score({ problem: "Q", steps: ["a", "b"], text: "a\nb" }, {});
  expectClose([scores.whole!], [0.75]);
  expect(scores.steps.map(({ score }) => score)).toEqual([null, null]);
  expect(inputs.at(-1)).toBe("[user]Q[assistant]a\nb");
  // A server does not say which token pads, and reads the last one whatever it is.
  await (await scorerFor(`${url}?pad=${"!".codePointAt(0)}`)).score({ problem: "Q", steps: ["a!"] }, {});
  expect(inputs.at(-1)).toBe("[user]Q[assistant]a");
});
