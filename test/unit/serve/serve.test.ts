import { request } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { importModel } from "../../../src/models/import/import-model";
import { GraderPool } from "../../../src/serve/grader-pool";
import { ROUTES } from "../../../src/serve/schemas";
import { serve, type ServeOptions } from "../../../src/serve/server";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchDir, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";

async function started(options: ServeOptions = {}) {
  const serving = await serve({ port: 0, ...options }, () => undefined);
  onTestFinished(serving.close);
  // Unlike fetch, this can send any Host header.
  const send = (route: string, body?: unknown, headers = {}) =>
    new Promise<{ status: number; body: any }>((resolve, reject) => {
      const sent = request(
        serving.url + route,
        { method: body === undefined ? "GET" : "POST", headers, agent: false },
        async (reply) =>
          resolve({
            status: reply.statusCode!,
            body: JSON.parse(Buffer.concat(await reply.toArray()).toString()),
          }),
      );
      sent.on("error", reject).end(typeof body === "string" ? body : JSON.stringify(body));
    });
  async function post(route: string, body: unknown) {
    const reply = await send(route, body);
    expect(reply).toMatchObject({ status: 200 });
    return ROUTES[route.split("?")[0]].response.parse(reply.body);
  }
  return { ...serving, send, post };
}
const sample = (said: string | number) => ({
  problem: "What is 6 × 7?",
  response: typeof said === "number" ? `So \\boxed{${said}}.` : said,
  gold: "42",
});
const UNKNOWN = "I would rather not say.";

it("grades in order, keeps unknown apart from wrong, and agrees with query", async () => {
  const { post, send } = await started({ unknownReward: 0.25 });
  const samples = [42, 41, UNKNOWN, "", "<think>It is \\boxed{42}, but let me"].map(sample);
  const { results } = await post("/v1/grade", { samples });
  expect(results.slice(0, 3)).toEqual([
    { answer: "42", correct: true, reward: 1 },
    { answer: "41", correct: false, reward: 0 },
    { answer: null, correct: null, reward: 0.25, reason: "no final answer was found" },
  ]);
  const queried = (
    await misstep("query", scratchFile("rows.jsonl", jsonl(samples)), "--select", "answer,correct", "--json")
  ).lines();
  expect(results).toMatchObject(queried.map(({ answer, correct }) => ({ answer, correct })));
  expect((await send("/health")).body).toMatchObject({
    status: "ok",
    samples: 5,
    correct: 1,
    wrong: 3,
    unknown: 1,
    failed: 0,
  });
  expect(Object.keys((await send("/openapi.json")).body.paths)).toEqual([...Object.keys(ROUTES), "/health"]);
});

describe("a trainer's route", () => {
  const prompt = "<|im_start|>user\nAs in \\boxed{42}: what is 6 × 7?<|im_end|>\n<|im_start|>assistant\n";

  it("grades OpenRLHF's response and never its prompt", async () => {
    const { post, send } = await started();
    const query = [
      `${prompt}So \\boxed{42}.<|im_end|>`,
      `<s> ${prompt.replace("<|im_end|>", " ")}${UNKNOWN}`,
      `${prompt}So \\boxed{7}.`,
    ];
    expect(
      await post("/openrlhf", { query, prompts: Array(3).fill(prompt), labels: ["42", "42", 42] }),
    ).toEqual({
      rewards: [1, 0, 0],
      scores: [1, 0, 0],
      extra_logs: { unknown: [0, 1, 0] },
    });
    expect(
      (await send("/openrlhf", { query: ["Other. \\boxed{42}"], prompts: ["This."], labels: ["42"] })).status,
    ).toBe(400);
  });

  it("gives slime a number, or an object", async () => {
    const { post } = await started();
    const body = { prompt: [{ role: "user", content: "6 × 7?" }], response: "So \\boxed{42}.", label: "42" };
    expect([await post("/slime", body), await post("/slime?details", body)]).toEqual([
      1,
      { answer: "42", correct: true, reward: 1 },
    ]);
  });

  it("gives NeMo Gym its request back, with the reward", async () => {
    const { post } = await started();
    const output = [
      { type: "reasoning", summary: [{ type: "summary_text", text: "Maybe \\boxed{41}." }] },
      { type: "message", role: "assistant", content: [{ type: "output_text", text: "So \\boxed{42}." }] },
    ];
    const body = {
      responses_create_params: { input: [{ role: "user", content: "6 × 7?" }] },
      response: { object: "response", output },
      expected_answer: "42",
    };
    expect(await post("/verify", body)).toMatchObject({ ...body, reward: 1 });
  });

  it("fails, rather than give 0, where there is no gold answer or no readable response", async () => {
    const { send } = await started();
    expect(await send("/slime", { prompt: "?", response: "\\boxed{1}" })).toEqual({
      status: 400,
      body: { error: expect.stringContaining("no gold answer") },
    });
    expect((await send("/slime", { prompt: "?", response: { what: 1 }, label: "1" })).status).toBe(400);
    expect(
      (await send("/v1/grade", { samples: [{ response: { what: 1 }, gold: "1" }] })).body.results,
    ).toEqual([
      { answer: null, correct: null, reward: null, error: expect.stringContaining("cannot be read") },
    ]);
  });
});

it("refuses browsers, foreign hosts, bad bodies and a missing token", async () => {
  const { send } = await started({ token: "secret", maxBody: 1 });
  const body = { samples: [sample(42)] };
  const statusOf = async (headers: object, sent: unknown = body, route = "/v1/grade") =>
    (await send(route, sent, { authorization: "Bearer secret", ...headers })).status;
  expect({
    fine: await statusOf({}),
    inUrl: await statusOf({ authorization: "" }, body, "/v1/grade?token=secret"),
    wrongToken: await statusOf({ authorization: "Bearer guess" }),
    origin: await statusOf({ origin: "https://example.org" }),
    crossSite: await statusOf({ "sec-fetch-site": "cross-site" }),
    host: await statusOf({ host: "example.org" }),
    notJson: await statusOf({}, "{"),
    shape: await statusOf({}, { samples: [{ gold: "1" }] }),
    large: await statusOf({ "content-length": 2 ** 21 }, ""),
  }).toEqual({
    fine: 200,
    inUrl: 200,
    wrongToken: 401,
    origin: 403,
    crossSite: 403,
    host: 403,
    notJson: 400,
    shape: 400,
    large: 413,
  });
  expect(await misstep("serve", "--host", "0.0.0.0")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("needs a token"),
  });
});

describe("the pool", () => {
  // A stand-in thread, since no known text makes the real grader hang or crash.
  const script = () =>
    scratchFile(
      "thread.mjs",
      `import { parentPort, workerData } from "node:worker_threads";
      parentPort.on("message", (samples) => parentPort.postMessage(samples.map(({ response }, at) => {
        Atomics.store(new Int32Array(workerData), 0, at);
        while (response === "hang");
        if (response === "crash") throw new Error("out of luck");
        return { answer: response, correct: true };
      })));
      parentPort.postMessage("ready");`,
    );

  it("costs only the sample that hangs or crashes", async () => {
    const pool = new GraderPool({ script: script(), deadlineMs: 1000 });
    onTestFinished(() => pool.close());
    expect(await pool.grade(["a", "hang", "b", "crash", "c"].map((response) => ({ response })))).toEqual([
      { answer: "a", correct: true },
      { answer: null, correct: null, reason: "grading took more than 1 s" },
      { answer: "b", correct: true },
      { answer: null, correct: null, error: expect.stringContaining("out of luck") },
      { answer: "c", correct: true },
    ]);
  });

  it("answers everyone if no thread can start", async () => {
    const pool = new GraderPool({ script: scratchFile("broken.mjs", "throw new Error('broken')") });
    expect(await pool.grade([{ response: "a" }])).toMatchObject([
      { error: expect.stringContaining("broken") },
    ]);
  });
});

describe("with a model", () => {
  it("refuses the built-in one", async () => {
    expect(await misstep("serve", "--port", "0", "--model", "builtin")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("cannot be a reward"),
    });
  });

  it("gives a PRM's scores as score does, and compares pairs by them", async () => {
    const out = `${scratchDir()}/prm`;
    await importModel({ source: fixturePath("models", "qwen-prm"), out } as never, {});
    const { post } = await started({ model: { model: out }, reward: "model" });
    const samples = ["We multiply.\n\n6 × 7 = 42", "6 × 7 = 41"].map(sample);
    const scores = (
      await misstep("score", scratchFile("rows.jsonl", jsonl(samples)), "--model", out, "--json")
    )
      .lines()
      .map(({ score }) => expect.closeTo(score, 3));
    expect((await post("/v1/score", { samples })).results.map(({ score }) => score)).toEqual(scores);
    expect(await post("/slime", { prompt: samples[0].problem, response: samples[0].response })).toEqual(
      scores[0],
    );
    const [compared] = (
      await post("/v1/compare", {
        pairs: [{ problem: samples[0].problem, a: samples[0].response, b: samples[1].response }],
      })
    ).results;
    expect(compared).toEqual({ scores, winner: compared.scores[0] > compared.scores[1] ? "A" : "B" });
  });

  it.each([false, true])("shows a judge the thinking only if told to: %s", async (showThinking) => {
    const judge = await scriptedServer({
      reply: ({ prompt }) =>
        prompt.includes("Chatbot A")
          ? `<answer>[[${prompt.indexOf("fine") < prompt.indexOf("poor") ? "A" : "B"}]]</answer>`
          : "<answer>[[none]]</answer>",
    });
    const { post } = await started({ model: { model: `judge:${judge.url}` }, showThinking });
    await post("/v1/score", { samples: [sample("<think>My secret plan.</think>6 × 7 = 42")] });
    const pairs = [{ problem: "Which?", a: "<think>My secret plan.</think>A poor one.", b: "A fine one." }];
    expect((await post("/v1/compare", { pairs })).results).toEqual([{ winner: "B" }]);
    expect(judge.requests.filter(({ prompt }) => prompt.includes("secret plan"))).toHaveLength(
      showThinking ? 3 : 0,
    );
  });

  it("answers 429 while the queue is full, and finishes its requests before it stops", async () => {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const judge = await scriptedServer({
      reply: async ({ prompt }) => (
        prompt.includes("slowly") && (await released),
        "<answer>[[none]]</answer>"
      ),
    });
    const { send, close } = await started({ model: { model: `judge:${judge.url}` }, maxQueue: 1 });
    const slow = send("/v1/score", { samples: [sample("Let us go slowly.")] });
    await expect.poll(async () => (await send("/health")).body.queued).toBe(1);
    expect((await send("/v1/grade", { samples: [sample(42)] })).status).toBe(429);
    const closed = close();
    release();
    expect(await slow).toMatchObject({ status: 200, body: { results: [{ score: 1 }] } });
    await closed;
  });
});
