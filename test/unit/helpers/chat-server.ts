import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

export interface ChatRequest {
  path: string;
  body: any;
  authorization?: string;
  messages: any[];
  /** The text of all turns but the prefill. */
  prompt: string;
  /** A closing assistant turn; empty without one. */
  prefill: string;
  seed: number | undefined;
  /** True once the client has left before the reply's end. */
  hungUp: boolean;
}

export interface ScriptedReply {
  text?: string;
  thinking?: string;
  finish?: string;
  /** Ends by saying that it took 100 tokens in and 10 out. */
  counted?: boolean;
  /** Between pieces. */
  delayMs?: number;
  /** After the text: fall silent, reset the connection, or end the response without ending the reply. */
  hang?: boolean;
  drop?: "reset" | "end";
  /** Refuse with this status, and `text` as the message. */
  status?: number;
  /** Send this body as it is. */
  raw?: string;
}

export interface ChatScript {
  kind?: "other" | "vllm" | "llama.cpp" | "ollama";
  models?: string[];
  vision?: boolean;
  ollamaVersion?: string;
  /** Where Ollama sends the requests for its first model. */
  remoteHost?: string;
  /** Its chat template ends a prefill as a finished turn. */
  closesTurn?: boolean;
  contextTokens?: number;
  host?: string;
  reply(request: ChatRequest): string | ScriptedReply | Promise<string | ScriptedReply>;
  /** Probabilities by token, for requests that ask for them. */
  nextTokens?(request: ChatRequest): Record<string, number>;
}

const OWNERS = { other: "someone", vllm: "vllm", "llama.cpp": "llamacpp", ollama: "library" };

/** A chat server on a free loopback port that says what its script says. */
export async function startChatServer(script: ChatScript) {
  const { kind = "other", models = ["scripted"], vision = false, ollamaVersion = "0.20.0" } = script;
  const facts: Record<string, unknown> = {
    "/v1/models": {
      data: models.map((id) => ({ id, owned_by: OWNERS[kind], max_model_len: script.contextTokens })),
    },
    ...(kind === "llama.cpp" && { "/props": { modalities: { vision } } }),
    ...(kind === "ollama" && {
      "/api/version": { version: ollamaVersion },
      "/api/tags": {
        models: models.map((name, at) => ({ name, remote_host: at ? undefined : script.remoteHost })),
      },
      "/api/show": {
        remote_host: script.remoteHost,
        capabilities: vision ? ["vision"] : [],
        model_info: { "llama.context_length": 32768 },
      },
    }),
  };
  const requests: ChatRequest[] = [];
  const server = createServer(async (incoming, response) => {
    const path = incoming.url!;
    if (path in facts) return response.end(JSON.stringify(facts[path]));
    if (incoming.method !== "POST") return response.writeHead(404).end();
    const request = describe(path, await json(incoming), incoming.headers.authorization);
    if (request.body._debug_render_only || path === "/apply-template") {
      const prompt = `${request.prompt}<model>${request.prefill}${script.closesTurn ? "<end><model>" : ""}`;
      return response.end(JSON.stringify({ prompt, _debug_info: { rendered_template: prompt } }));
    }
    requests.push(request);
    response.on("close", () => (request.hungUp = !response.writableEnded));
    if (request.body.logprobs) return sendOdds(response, script.nextTokens?.(request) ?? {});
    const reply = await script.reply(request);
    await send(response, typeof reply === "string" ? { text: reply } : reply, path === "/api/chat");
  });
  const { host = "127.0.0.1" } = script;
  await once(server.listen(0, host), "listening");
  return {
    url: `http://${host}:${(server.address() as AddressInfo).port}`,
    requests,
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

function describe(path: string, body: any, authorization?: string): ChatRequest {
  const { messages } = body;
  const texts: string[] = messages.map(({ content }: any) => content.at?.(-1)?.text ?? content);
  const prefill = messages.at(-1).role === "assistant" ? texts.pop()! : "";
  const seed = body.seed ?? body.options?.seed;
  return { path, body, authorization, messages, prompt: texts.join("\n\n"), prefill, seed, hungUp: false };
}

function sendOdds(response: ServerResponse, odds: Record<string, number>) {
  const tokens = [
    { top_logprobs: Object.entries(odds).map(([token, p]) => ({ token, logprob: Math.log(p) })) },
  ];
  response.end(JSON.stringify({ choices: [{ logprobs: { content: tokens } }], logprobs: tokens }));
}

async function send(response: ServerResponse, reply: ScriptedReply, native: boolean) {
  const { text = "", thinking = "", finish = "stop" } = reply;
  if (reply.raw !== undefined) return response.end(reply.raw);
  if (reply.status) {
    return response
      .writeHead(reply.status, { "retry-after": "0" })
      .end(JSON.stringify({ error: { message: text } }));
  }
  const write = (content?: string, reasoning?: string, reason?: string) => {
    const message = native
      ? { message: { content, thinking: reasoning }, done: Boolean(reason), done_reason: reason }
      : { choices: [{ delta: { content, reasoning_content: reasoning }, finish_reason: reason ?? null }] };
    const line = native ? `${JSON.stringify(message)}\n` : `data: ${JSON.stringify(message)}\n\n`;
    return new Promise((resolve) => response.write(line, resolve));
  };
  const pieces = (whole: string) => whole.match(/[^]{1,12}/gu) ?? [];
  for (const [isThinking, whole] of [thinking, text].map((part, at) => [at === 0, part] as const)) {
    for (const piece of pieces(whole)) {
      if (response.destroyed) return;
      await (isThinking ? write(undefined, piece) : write(piece));
      if (reply.delayMs) await sleep(reply.delayMs);
    }
  }
  if (reply.hang) return;
  if (reply.drop) return reply.drop === "end" ? response.end() : sleep(20).then(() => response.destroy());
  await write("", undefined, finish);
  const usage = { prompt_tokens: 100, completion_tokens: 10 };
  response.end(
    native
      ? ""
      : `${reply.counted ? `data: ${JSON.stringify({ choices: [], usage })}\n\n` : ""}data: [DONE]\n\n`,
  );
}
