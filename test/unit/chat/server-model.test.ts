import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { optionProbabilities } from "../../../src/models/chat/choose";
import { findLocalServers } from "../../../src/models/chat/discover";
import { openLanguageModel } from "../../../src/models/chat/open";
import { collectReply } from "../../../src/models/chat/reply-stream";
import type { GenerateRequest } from "../../../src/models/types";
import { scriptedModel, scriptedServer } from "../helpers/scripted-model";

const hello: GenerateRequest = { messages: [{ role: "user", content: "Hello" }], maxTokens: 50 };

describe.each(["other", "vllm", "llama.cpp", "ollama"] as const)("a %s server", (kind) => {
  it("streams, with its thinking inline, and greedily unless told otherwise", async () => {
    const { model, requests } = await scriptedModel({
      kind,
      reply: () => ({ thinking: "Hmm, let me see.", text: "Grüß dich, 世界 🌍 and all" }),
    });
    const pieces: string[] = [];
    const reply = await model.generate({ ...hello, onText: (piece) => pieces.push(piece) }, {});
    expect(reply).toEqual({
      text: "<think>Hmm, let me see.</think>Grüß dich, 世界 🌍 and all",
      finish: "end",
    });
    expect(pieces.join("")).toBe(reply.text);
    expect(pieces.length).toBeGreaterThan(2);
    expect((requests[0].body.options ?? requests[0].body).temperature).toBe(0);
  });

  it("leaves thinking open when the tokens run out in it", async () => {
    const { model } = await scriptedModel({ kind, reply: () => ({ thinking: "So", finish: "length" }) });
    expect(await model.generate(hello, {})).toEqual({ text: "<think>So", finish: "length" });
  });

  it.each(["reset", "end"] as const)(
    "never takes a stream that broke off (%s) for a whole reply",
    async (drop) => {
      const { model, requests } = await scriptedModel({
        kind,
        reply: () => ({ text: "<answer>[[A]]</answer> or", drop }),
      });
      await expect(model.generate(hello, {})).rejects.toThrow(/broke off|connection was lost/);
      expect(requests).toHaveLength(3);
    },
  );

  it("hangs up when cancelled", async () => {
    const { model, requests } = await scriptedModel({ kind, reply: () => ({ text: "One", hang: true }) });
    const controller = new AbortController();
    const reply = model.generate(
      { ...hello, onText: () => controller.abort() },
      { signal: controller.signal },
    );
    await expect(reply).rejects.toMatchObject({ name: "AbortError" });
    await vi.waitFor(() => expect(requests[0].hungUp).toBe(true));
  });
});

describe("failures", () => {
  it("waits out a 429 and starts a dropped stream again", async () => {
    const replies = [{ status: 429 }, { text: "Half", drop: "reset" as const }, { text: "Whole" }];
    const { model } = await scriptedModel({ reply: () => replies.shift()! });
    expect((await model.generate(hello, {})).text).toBe("Whole");
  });

  it("does not repeat text to a reader", async () => {
    const { model, requests } = await scriptedModel({ reply: () => ({ text: "Half", drop: "end" }) });
    await expect(model.generate({ ...hello, onText() {} }, {})).rejects.toThrow(/broke off/);
    expect(requests).toHaveLength(1);
  });

  it("gives up on a silent server", async () => {
    const { model } = await scriptedModel({ reply: () => ({ hang: true }) }, { timeoutMs: 50, retries: 0 });
    await expect(model.generate(hello, {})).rejects.toThrow(/timed out/);
  });

  it.each([
    [{ status: 400, text: "the request exceeds the available context size" }, /exceeds.*larger context/],
    [{ raw: 'data: {"error":{"message":"out of memory"}}\n\n' }, /failed: out of memory/],
    [{ raw: 'error: {"message":"slot gone"}\n\n' }, /failed: slot gone/],
    [{ raw: "<html>Sign in</html>" }, /not a chat reply: <html>/],
    [{ raw: "" }, /broke off/],
  ])("names the cause of %j", async (reply, message) => {
    const { model } = await scriptedModel({ reply: () => reply });
    await expect(model.generate(hello, {})).rejects.toThrow(message);
  });

  it.each([
    [{ status: 400, text: "This model's maximum context length is 4096 tokens." }, "Refusal"],
    [{ status: 400, text: "prompt is too long: 210000 tokens > 200000 maximum" }, "Refusal"],
    [{ status: 413, text: "" }, "Refusal"],
    [{ status: 400, text: "The prompt triggered Azure OpenAI's content management policy." }, "Refusal"],
    [{ text: "So", finish: "content_filter" }, "Refusal"],
    [{ raw: 'data: {"error":{"message":"the input length exceeds the context length"}}\n\n' }, "Refusal"],
    [{ status: 400, text: "No chat template is defined." }, "RunError"],
    [{ status: 429, text: "Request too large for your tokens per minute." }, "RunError"],
  ])("takes %j for a %s", async (reply, name) => {
    const { model } = await scriptedModel({ reply: () => reply });
    await expect(model.generate(hello, {})).rejects.toMatchObject({ name });
  });

  it("reads a server that answers all at once", async () => {
    const raw = JSON.stringify({
      choices: [{ message: { content: "Hi", reasoning: "Hm" }, finish_reason: "stop" }],
    });
    const { model } = await scriptedModel({ reply: () => ({ raw }) });
    expect(await model.generate(hello, {})).toEqual({ text: "<think>Hm</think>Hi", finish: "end" });
  });

  it("says that the built-in model cannot write", async () => {
    await expect(openLanguageModel({ model: "builtin" }, {})).rejects.toThrow(/cannot write/);
  });
});

describe("prefills", () => {
  it("asks vLLM to continue, and another server in words", async () => {
    const vllm = await scriptedModel({ kind: "vllm", reply: () => "two" });
    const other = await scriptedModel({ reply: () => "two", nextTokens: () => ({ A: 1 }) });
    for (const { model } of [vllm, other]) await model.generate({ ...hello, prefill: "One, " }, {});
    expect(vllm.requests[0]).toMatchObject({
      prefill: "One, ",
      body: { continue_final_message: true, add_generation_prompt: false },
    });
    expect(other.requests[0]).toMatchObject({
      prefill: "",
      prompt: expect.stringMatching(/^Hello[^]*One, $/),
    });
    expect(await other.model.choose({ ...hello, prefill: "[[" }, ["A", "B"], {})).toBeNull();
  });

  it.each(["ollama", "llama.cpp"] as const)(
    "are not given to a %s model whose template closes the turn",
    async (kind) => {
      const script = { kind, reply: () => "So it is 6.", nextTokens: () => ({ A: 1 }) };
      const [open, closing] = [
        await scriptedModel(script),
        await scriptedModel({ ...script, closesTurn: true }),
      ];
      expect([await open.model.continues!(), await closing.model.continues!()]).toEqual([true, false]);
      const onNotice = vi.fn();
      await closing.model.generate({ ...hello, prefill: "2 + 3 = 6\n\n" }, { onNotice });
      expect(closing.requests[0].prefill).toBe("");
      expect(onNotice).toHaveBeenCalledWith(expect.stringContaining("asked to in words"));
      expect(await open.model.choose({ ...hello, prefill: "[[" }, ["A", "B"], {})).toEqual([1, 0]);
      expect(await closing.model.choose({ ...hello, prefill: "[[" }, ["A", "B"], {})).toBeNull();
    },
  );

  it.each(["Step 1: Add them.\n\n2 + 3 = 5", "**Step 1:** We add."])(
    "are not continued by starting afresh: %j",
    async (text) => {
      const { model } = await scriptedModel({ reply: () => text });
      const request = { ...hello, prefill: "Step 1: Add them.\n\n2 + 3 = 6\n\n" };
      await expect(model.generate(request, {})).rejects.toThrow("started the solution afresh");
    },
  );

  it("give no confidence where the model meant to write none of the options", async () => {
    const odds = [
      { token: "The", logprob: 0 },
      { token: "A", logprob: -12 },
    ];
    expect(await optionProbabilities(["A", "B"], async () => odds)).toBeNull();
  });

  it("cuts an echoed prefill and stops at a stop string, however the pieces fall", async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 30 }), fc.boolean(), async (size, echoes) => {
        const whole = `${echoes ? "Step 1.\n\n" : ""}Step 2 <b> x<END>more`;
        async function* deltas() {
          for (let at = 0; at < whole.length; at += size) yield { text: whole.slice(at, at + size) };
          yield { finish: "end" as const };
        }
        let told = "";
        const reply = await collectReply(deltas(), {
          prefill: "Step 1.\n\n",
          stop: ["<END>"],
          onText: (piece) => (told += piece),
        });
        expect([reply, told]).toEqual([{ text: "Step 2 <b> x", finish: "stop" }, "Step 2 <b> x"]);
      }),
    );
  });

  it("follows a token that starts several options", async () => {
    const table: Record<string, Record<string, number>> = {
      "": { "1": 0.4, none: 0.1, The: 0.5 },
      "1": { "]]": 0.25, "2": 0.75 },
    };
    const odds = await optionProbabilities(["none]]", "1]]", "12]]", "2]]"], async (written) =>
      Object.entries(table[written]).map(([token, p]) => ({ token, logprob: Math.log(p) })),
    );
    expect(odds).toEqual([0.2, 0.2, 0.6, 0].map((p) => expect.closeTo(p)));
    expect(await optionProbabilities(["A", "B"], async () => [{ token: "The", logprob: 0 }])).toBeNull();
  });
});

describe("a step of a search", () => {
  const step = { ...hello, thinkingBudget: 0 };

  it.each(["ollama", "vllm", "llama.cpp"] as const)("is asked of %s without thinking", async (kind) => {
    const { model } = await scriptedModel({
      kind,
      reply: ({ body }) =>
        (body.think ?? body.chat_template_kwargs?.enable_thinking) === false
          ? "A step."
          : { thinking: "Hm", finish: "length" },
    });
    expect((await model.generate(step, {})).text).toBe("A step.");
    expect((await model.generate(hello, {})).text).toBe("<think>Hm");
  });

  it("leaves room for thinking that cannot be turned off", async () => {
    const { model, requests } = await scriptedModel({
      reply: ({ body }) => (body.max_tokens > 1000 ? "A step." : { finish: "length" }),
    });
    for (let draw = 0; draw < 2; draw++) expect((await model.generate(step, {})).text).toBe("A step.");
    expect(requests).toHaveLength(3);
  });
});

it.each([
  ["google/gemini-3.1-pro", undefined],
  ["gemini-3-flash?temperature=0.5", 0.5],
  ["gemini-2.5-flash", 0],
])("asks %s at the temperature %s", async (name, temperature) => {
  const { url, requests } = await scriptedServer({ reply: () => "Hi" });
  await (await openLanguageModel({ model: `${url}#${name}` }, {})).generate(hello, {});
  expect(requests[0].body.temperature).toBe(temperature);
});

describe("Ollama", () => {
  const long = (bytes: number): GenerateRequest => ({
    messages: [{ role: "user", content: "x".repeat(bytes) }],
    maxTokens: 1000,
  });

  it("is told not to cut, and gets a window that holds the prompt", async () => {
    const { model, requests } = await scriptedModel({ kind: "ollama", reply: () => "Hi" });
    for (const bytes of [10, 20_000, 10, 500_000]) await model.generate(long(bytes), {});
    expect(requests[0]).toMatchObject({ path: "/api/chat", body: { truncate: false, shift: false } });
    expect(requests.map(({ body }) => body.options.num_ctx)).toEqual([8192, 16384, 16384, 32768]);
  });

  it("is told to apply no penalty for repeats", async () => {
    const { model, requests } = await scriptedModel({ kind: "ollama", reply: () => "Hi" });
    await model.generate(hello, {});
    expect(requests[0].body.options).toMatchObject({
      repeat_penalty: 1,
      presence_penalty: 0,
      frequency_penalty: 0,
    });
  });

  it("has its cloud models told apart, also under a name of the user's", async () => {
    const models = ["mine:latest", "gpt-oss:120b-cloud", "cloud:7b"];
    const { url } = await scriptedServer({
      kind: "ollama",
      models,
      remoteHost: "https://ollama.com:443",
      reply: () => "",
    });
    expect(await findLocalServers([url], {})).toMatchObject([
      { models: ["cloud:7b"], cloudModels: models.slice(0, 2) },
    ]);
    const onNotice = vi.fn();
    await openLanguageModel({ model: `${url}#mine` }, { onNotice });
    expect(onNotice).toHaveBeenCalledWith(expect.stringContaining("leaves this machine"));
  });

  it("gets no prompt that an old release might cut", async () => {
    const { model, requests } = await scriptedModel({
      kind: "ollama",
      ollamaVersion: "0.9.1",
      reply: () => "Hi",
    });
    await expect(model.generate(long(40_000), {})).rejects.toThrow(/cut the prompt silently/);
    expect(requests).toEqual([]);
  });
});

it("finds the servers among the candidates", async () => {
  const ollama = await scriptedServer({ kind: "ollama", models: ["qwen3:4b", "gemma3"], reply: () => "" });
  const empty = await scriptedServer({ models: [], reply: () => "" });
  const found = await findLocalServers([empty.url, `${ollama.url}/elsewhere`, ollama.url], {});
  expect(found).toEqual([
    { url: ollama.url, kind: "Ollama", models: ["qwen3:4b", "gemma3"], cloudModels: [] },
  ]);
});
