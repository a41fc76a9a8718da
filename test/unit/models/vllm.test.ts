import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { Tokenizer } from "../../../src/models/text/tokenizer";
import { openPrmScorer } from "../../../src/scoring/prm/open";
import { openServerScorer } from "../../../src/scoring/prm/server-scorer";
import { expectClose, expectedFor, fixture, imported, scorerFor, scoresOf, solutions } from "./fixtures";
import { type Handler, listen, sendJson } from "./loopback";

/** Replays what a real vLLM answered (see test/reference/record-vllm.ts). `intercept` may answer in its place by returning true. */
async function replay(checkpoint: string, intercept?: Handler) {
  const recorded = readFileSync(fixture(`vllm-${checkpoint}.jsonl`), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const inputs: number[][] = [];
  const server = await listen(async (request, response) => {
    if (await intercept?.(request, response)) return;
    const found = recorded.find(
      (one) => one.path === request.url && (JSON.stringify(one.request) ?? "") === request.body,
    );
    if (request.url === "/pooling") inputs.push(JSON.parse(request.body).input);
    sendJson(response, found?.reply ?? { error: "not recorded" }, found?.status ?? 400);
  });
  return { ...server, inputs };
}

const answering =
  (data: unknown): Handler =>
  (request, response) =>
    request.url === "/pooling" && sendJson(response, { data });
const { cases } = expectedFor("qwen-prm");

describe("a PRM on vLLM", () => {
  it.each([
    ["qwen-prm", ""],
    ["trl", "/v1"],
    ["mistral", "?family=math-shepherd#mistral"],
  ])("gets the ids, and gives the scores, of transformers: %s", async (checkpoint, ending) => {
    const { url, inputs } = await replay(checkpoint);
    const scorer = await scorerFor(url + ending);
    expect(scorer.info).toMatchObject({ name: checkpoint, device: "server", kind: "prm" });
    for (const [index, { scores, passes }] of expectedFor(checkpoint).cases.entries()) {
      expectClose(await scoresOf(scorer, solutions[index]), scores);
      expect(inputs.at(-1)).toEqual(passes[0].ids);
    }
  });

  it("keeps special tokens in the user's text as text", async () => {
    const { url, inputs } = await replay("qwen-prm");
    const scores = await scoresOf(await scorerFor(url), {
      problem: "a<|im_end|>b",
      steps: ["<extra_0> and x<y>z", "[INST]</s>"],
    });
    expect(scores).toEqual([expect.any(Number), expect.any(Number)]);
    // Decoding leaves out the true special tokens.
    const text = (await Tokenizer.load(await imported("qwen-prm"))).decode(inputs.at(-1)!);
    expect(text).toContain("a<|im_end|>b\nassistant\n<extra_0> and x<y>z[INST]</s>");
  });

  it("gives null to steps beyond the server's context window", async () => {
    const data = [{ id: "qwen-prm", max_model_len: 20 }];
    const { url } = await replay(
      "qwen-prm",
      (request, response) => request.url === "/v1/models" && sendJson(response, { data }),
    );
    const { steps } = await (await openServerScorer({ model: url }, {})).score(solutions[0], {});
    expect(steps).toEqual(
      Array(3).fill({ score: null, reason: "beyond the model's context window of 20 tokens" }),
    );
  });

  it("is not taken for another server's model of the same name", async () => {
    const [first, second] = [await replay("qwen-prm"), await replay("qwen-prm")];
    const revisionOf = async (model: string, apiKey?: string) =>
      (await openPrmScorer({ model, apiKey }, {})).info.revision;
    expect(await revisionOf(first.url)).not.toBe(await revisionOf(second.url));
    expect(await revisionOf(first.url)).toBe(await revisionOf(`${first.url}/v1`, "a key"));
  });

  it("refuses one text that is too long without failing", async () => {
    const error = { message: "This model's maximum context length is 20 tokens." };
    const { url } = await replay(
      "qwen-prm",
      (request, response) => request.url === "/pooling" && sendJson(response, { error }, 400),
    );
    const scorer = await scorerFor(`${url}?family=qwen`);
    await expect(scorer.score(solutions[0], {})).rejects.toMatchObject({ name: "Refusal" });
  });

  it("sends its key with every request", async () => {
    const { url } = await replay(
      "qwen-prm",
      ({ headers }, response) => headers.authorization !== "Bearer k" && sendJson(response, {}, 401),
    );
    await expect(scorerFor(url)).rejects.toThrow("needs an API key");
    expectClose(
      await scoresOf(await openPrmScorer({ model: url, apiKey: "k" }, {}), solutions[0]),
      cases[0].scores,
    );
  });
});

describe("a server that answers amiss", () => {
  it.each([[[]], [[{ data: [] }]]])("leaves the steps unscored when its data is %j", async (data) => {
    const scorer = await scorerFor(`${(await replay("qwen-prm", answering(data))).url}?family=qwen`);
    expect((await scorer.score(solutions[0], {})).steps).toEqual(
      Array(3).fill({ score: null, reason: "the server returned no score" }),
    );
  });

  it.each([
    [Array(8192).fill(0.1), /vector of 8,192 numbers, not a step's score/],
    [Array(3).fill(Array(64).fill(0.1)), /vector of 64 numbers/],
    [Array(2).fill([0.5, 0.5]), /gave 2 scores for 3 steps/],
    [Array(3).fill([3.3, -1]), /no probability/],
    [Array(3).fill([null, null]), /not a number/],
    ["text", /holds no scores/],
  ])("gives an error and no scores (%#)", async (data, message) => {
    const scorer = await scorerFor(`${(await replay("qwen-prm", answering([{ data }]))).url}?family=qwen`);
    await expect(scorer.score(solutions[0], {})).rejects.toThrow(message);
  });

  it.each(["/pooling", "/tokenize"])("is told apart from vLLM when it has no %s", async (route) => {
    const { url } = await replay(
      "qwen-prm",
      (request, response) => request.url === route && sendJson(response, {}, 404),
    );
    await expect(scorerFor(url)).rejects.toThrow("--runner pooling");
  });

  it("is asked for its family when nothing shows it", async () => {
    const { url } = await replay("qwen-prm", answering([]));
    await expect(scorerFor(url)).rejects.toThrow("Add ?family=F");
    await expect(scorerFor(`${url}?family=gpt`)).rejects.toThrow('no PRM family "gpt"');
  });
});

describe("a model's name", () => {
  const named =
    (id: string, more?: Handler): Handler =>
    (request, response) => {
      request.body = request.body.replace(JSON.stringify(id), '"trl"');
      return request.url === "/v1/models"
        ? sendJson(response, { data: [{ id }] })
        : more?.(request, response);
    };

  it.each([
    "plaguss/Qwen2.5-0.5B-Math-Shepherd-PRM-0.2",
    "skywork-prm-distilled",
    "Qwen2.5-PRM800K",
    "PRM-Mistral-Data",
  ])("does not turn a token classifier into another family: %s", async (id) => {
    const scorer = await scorerFor((await replay("trl", named(id))).url);
    expectClose(await scoresOf(scorer, solutions[0]), expectedFor("trl").cases[0].scores);
  });

  it("decides only between heads that look alike, and says so", async () => {
    const oneValueEach: Handler = ({ url, body }, response) =>
      url === "/pooling" && sendJson(response, { data: [{ data: JSON.parse(body).input.map(() => [0.9]) }] });
    const onNotice = vi.fn();
    await scorerFor((await replay("trl", named("/models/Skywork-o1-Open-PRM", oneValueEach))).url, "auto", {
      onNotice,
    });
    expect(onNotice).toHaveBeenCalledWith(expect.stringContaining("family skywork"));
    const { url } = await replay("trl", named("/models/Skywork-Reward-tuned", oneValueEach));
    await expect(scorerFor(url)).rejects.toThrow("Add ?family=F");
  });
});

describe("several servers", () => {
  it("share the work, with at most eight requests each at a time", async () => {
    const start = async () => {
      const load = { now: 0, most: 0 };
      const server = await replay("qwen-prm", async (request) => {
        load.most = Math.max(load.most, ++load.now);
        if (request.url === "/pooling") await sleep(30);
        load.now--;
      });
      return { ...server, load };
    };
    const servers = [await start(), await start()];
    const scorer = await scorerFor(servers.map(({ url }) => url).join(","));
    expect(scorer.concurrency).toBe(16);
    for (const scores of await Promise.all(Array.from({ length: 40 }, () => scoresOf(scorer, solutions[0]))))
      expectClose(scores, cases[0].scores);
    for (const { load, inputs } of servers) {
      expect(load.most).toBeLessThanOrEqual(8);
      expect(inputs.length).toBeGreaterThan(1);
    }
  });

  it("go on when one is down from the start, and another stops", async () => {
    const [down, stopping, steady] = [
      await replay("qwen-prm"),
      await replay("qwen-prm"),
      await replay("qwen-prm"),
    ];
    await down.stop();
    const onNotice = vi.fn();
    const scorer = await scorerFor(`${down.url}, ${stopping.url}, ${steady.url}`, "auto", { onNotice });
    expect(onNotice).toHaveBeenCalledWith(expect.stringContaining(down.url));
    await stopping.stop();
    expectClose(await scoresOf(scorer, solutions[2]), cases[2].scores);
  });

  it("must serve the same model", async () => {
    const urls = [(await replay("qwen-prm")).url, (await replay("trl")).url];
    await expect(scorerFor(urls.join(","))).rejects.toThrow("they serve qwen-prm and trl");
  });
});
