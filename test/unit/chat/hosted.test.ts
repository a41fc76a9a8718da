import { afterEach, describe, expect, it, vi } from "vitest";
import { openLanguageModel } from "../../../src/models/chat/open";
import { parseServer } from "../../../src/models/server";
import type { GenerateRequest } from "../../../src/models/types";
import { listen, sendJson } from "../models/loopback";

// Stand-ins on loopback. Their paths, headers and complaints follow each service's docs and its users' reports.

interface Service {
  route: string;
  /** The path of its list, with the names in it or the status of its refusal. */
  list?: [string, string[] | number];
  header?: [string, string];
  fault?(body: any): object | false;
  finish?(tries: number): string;
}

async function standIn({ route, list, header = ["authorization", "Bearer key"], fault, finish }: Service) {
  const bodies: any[] = [];
  const { url } = await listen((request, response) => {
    if (request.url === list?.[0]) {
      const listed = list![1];
      return Array.isArray(listed)
        ? sendJson(response, { data: listed.map((id) => ({ id })) })
        : sendJson(response, {}, listed);
    }
    if (request.url !== route) return sendJson(response, { error: { message: "Resource not found" } }, 404);
    if (request.headers[header[0]] !== header[1]) return sendJson(response, {}, 401);
    const body = JSON.parse(request.body);
    bodies.push(body);
    const complaint = fault?.(body);
    if (complaint) return sendJson(response, complaint, 400);
    const finish_reason = finish?.(bodies.length) ?? "stop";
    const usage = { prompt_tokens: 12, completion_tokens: 30 };
    if (!body.stream)
      return sendJson(response, { choices: [{ message: { content: "Hi" }, finish_reason }], usage });
    const events = [
      { choices: [], prompt_filter_results: [] },
      { choices: [{ delta: { content: "Hi" } }] },
      { choices: [{ delta: {}, finish_reason }] },
      ...(body.stream_options?.include_usage ? [{ choices: [], usage }] : []),
    ];
    response.end(
      `: PROCESSING\n\n${events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join("")}data: [DONE]\n\n`,
    );
  });
  return {
    url,
    bodies,
    open: (ending: string) => openLanguageModel({ model: url + ending, apiKey: "key" }, {}),
  };
}

const request: GenerateRequest = {
  messages: [
    { role: "system", content: "Judge." },
    { role: "user", content: "Hello" },
  ],
  maxTokens: 16384,
  seed: 1,
};
const error = (message: string, param?: string) => ({ error: { message, param } });

const reasoningFault = (body: any) =>
  ("max_tokens" in body &&
    error(
      "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.",
      "max_tokens",
    )) ||
  ("temperature" in body &&
    error(
      "Unsupported value: 'temperature' does not support 0 with this model. Only the default (1) value is supported.",
      "temperature",
    ));
const openAi: Service = {
  route: "/v1/chat/completions",
  list: ["/v1/models", ["o3", "gpt-4o"]],
  fault: reasoningFault,
};
const azure: Service = {
  route: "/openai/deployments/mine/chat/completions?api-version=2024-10-21",
  header: ["api-key", "key"],
  fault: reasoningFault,
};
const gemini: Service = {
  route: "/v1beta/openai/chat/completions",
  list: ["/v1beta/openai/models", ["models/gemini-2.5-flash", "models/gemini-2.5-pro"]],
  fault: (body) =>
    "seed" in body && [error('Invalid JSON payload received. Unknown name "seed": Cannot find field.')],
};
const plain = (fault: Service["fault"]): Service => ({ route: "/v1/chat/completions", fault });

describe("a hosted API answers, from a URL and a key", () => {
  it.each<[string, string, Service]>([
    ["OpenAI's reasoning models", "/v1#o3", openAi],
    ["Gemini", "/v1beta/openai/#gemini-2.5-flash", gemini],
    ["Anthropic", "/v1/#claude", { route: "/v1/chat/completions", list: ["/v1/models", 401] }],
    ["Azure, by its whole route", azure.route, azure],
    ["Azure, by its deployment's name", "?api-version=2024-10-21#mine", azure],
    [
      "Azure's v1",
      "/openai/v1#mine",
      { route: "/openai/v1/chat/completions", list: ["/openai/v1/models", ["gpt-4o"]] },
    ],
    [
      "DeepSeek",
      "#deepseek-chat",
      plain(
        (body) =>
          body.max_tokens > 8192 &&
          error("Invalid max_tokens value, the valid range of max_tokens is [1, 8192]"),
      ),
    ],
    [
      "OpenRouter",
      "/api/v1#openai/o3",
      {
        route: "/api/v1/chat/completions",
        fault(body) {
          const inner = reasoningFault(body);
          return (
            inner && {
              error: { message: "Provider returned error", metadata: { raw: JSON.stringify(inner) } },
            }
          );
        },
      },
    ],
    [
      "one that may not stream",
      "#o3",
      plain(
        (body) => body.stream && error("Your organization must be verified to stream this model.", "stream"),
      ),
    ],
    [
      "one without a system turn",
      "#o1-mini",
      plain(
        (body) =>
          body.messages[0].content !== "Judge.\n\nHello" &&
          error("Unsupported value: 'messages[0].role' does not support 'system' with this model."),
      ),
    ],
    [
      "a server under a path that only looks like a base",
      "/v2/team",
      { route: "/v2/team/v1/chat/completions", list: ["/v2/team/v1/models", ["m"]] },
    ],
  ])("%s", async (_, ending, service) => {
    const { open, bodies } = await standIn(service);
    const model = await open(ending);
    const replies = await Promise.all([1, 2, 3].map(() => model.generate(request, {})));
    expect(replies).toEqual(Array(3).fill({ text: "Hi", finish: "end", tokens: { input: 12, output: 30 } }));
    const whileLearning = bodies.length;
    await model.generate(request, {});
    expect(bodies).toHaveLength(whileLearning + 1);
  });
});

it("says once that the temperature was dropped, and keeps the limit under its new name", async () => {
  const { open, bodies } = await standIn(openAi);
  const [model, onNotice] = [await open("#o3"), vi.fn()];
  await Promise.all([1, 2].map(() => model.generate(request, { onNotice })));
  expect(onNotice.mock.calls).toEqual([[expect.stringContaining("samples at its own")]]);
  expect(bodies.at(-1)).toMatchObject({ max_completion_tokens: 16384, seed: 1 });
});

it("sends the user's parameters, as another model, and drops none of them behind their back", async () => {
  const { open, bodies } = await standIn(openAi);
  const high = await open("#o3?reasoning_effort=high&thinking.type=enabled&thinking.budget=9&seed=null");
  await high.generate(request, {});
  expect(bodies.at(-1)).toMatchObject({ reasoning_effort: "high", thinking: { type: "enabled", budget: 9 } });
  expect(bodies.at(-1)).not.toHaveProperty("seed");
  expect(high.info.name).toContain("o3 (reasoning_effort=high");
  expect(high.info.revision).not.toBe((await open("#o3")).info.revision);
  await expect((await open("#o3?temperature=0.2")).generate(request, {})).rejects.toThrow(
    "'temperature' does not support",
  );
  await expect(open("#o3?high")).rejects.toThrow("#model?reasoning_effort=high");
});

it.each(["insufficient_system_resource", "error", "abort", "something_new"])(
  "never takes a reply that ends with %s for a whole one",
  async (reason) => {
    const once = await standIn({ ...plain(undefined), finish: (tries) => (tries === 1 ? reason : "stop") });
    expect((await (await once.open("#m")).generate(request, {})).text).toBe("Hi");
    expect(once.bodies).toHaveLength(2);
    const always = await standIn({ ...plain(undefined), finish: () => reason });
    await expect((await always.open("#m")).generate(request, {})).rejects.toThrow(
      `broke off before its end (${reason})`,
    );
  },
);

it("names the listed models when a trusted name is wrong, and asks for a name where there is no list", async () => {
  const { open } = await standIn({ ...openAi, fault: () => error("The model `o9` does not exist") });
  await expect((await open("#o9")).generate(request, {})).rejects.toThrow(
    "does not exist. It lists: o3, gpt-4o.",
  );
  await expect((await standIn(azure)).open("/openai/v1")).rejects.toThrow(/name one, as in .*#my-model/);
});

it("does not wait for credit that is spent", async () => {
  const handler = vi.fn(({ method }, response) =>
    sendJson(
      response,
      { error: { message: "You exceeded your current quota.", code: "insufficient_quota" } },
      method === "GET" ? 404 : 429,
    ),
  );
  const model = await openLanguageModel({ model: `${(await listen(handler)).url}#m` }, {});
  await expect(model.generate(request, {})).rejects.toThrow("exceeded your current quota");
  expect(handler).toHaveBeenCalledTimes(2);
});

describe("reading a service's URL, which sends nothing", () => {
  afterEach(() => vi.unstubAllEnvs());

  it.each([
    [
      "https://generativelanguage.googleapis.com",
      { url: "https://generativelanguage.googleapis.com/v1beta/openai", base: "" },
    ],
    ["https://openrouter.ai", { url: "https://openrouter.ai/api", base: undefined }],
    ["https://lab.openai.azure.com/", { url: "https://lab.openai.azure.com/openai", base: undefined }],
    ["https://api.anthropic.com/v1/messages", { url: "https://api.anthropic.com", base: undefined }],
    ["https://gateway.test/models", { url: "https://gateway.test/models", base: undefined }],
  ])("%s", (text, server) => expect(parseServer(text)).toMatchObject(server));

  it("gives a service's own key to that service alone, and takes none in a query", () => {
    vi.stubEnv("OPENAI_API_KEY", "own");
    const urls = [
      "https://api.openai.com/v1",
      "https://api.openai.com.example.test/v1",
      "http://api.openai.com",
    ];
    expect(urls.map((url) => parseServer(url).apiKey)).toEqual(["own", undefined, undefined]);
    expect(() => parseServer("https://a.test/v1?key=secret")).toThrow(
      /holds a password or a key(?!.*secret)/,
    );
  });
});
