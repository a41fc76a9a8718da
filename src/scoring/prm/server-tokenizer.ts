import { LRUCache } from "lru-cache";
import { z } from "zod";
import { HttpError } from "../../models/http";
import { GUARD, guard, type PromptTokenizer } from "../../models/text/prompt-tokenizer";
import type { ChatMessage } from "../../models/types";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import type { ServerPool } from "./server-pool";

/** What special tokens look like. Only the server can tell whether a match really is one. */
const MAY_BE_SPECIAL = /<(?!\/?think>)[^\s<>]{1,40}>|\[\/?[A-Z_]{3,20}\]/;
const STARTS_SPECIAL = new RegExp(`^(?:${MAY_BE_SPECIAL.source})`);

const tokenized = z.object({ tokens: z.array(z.number()) });
const detokenized = z.object({ prompt: z.string() });
const tokenizerInfo = z.object({ bos_token: z.string() });

/** The tokenizer of a vLLM server's model, through its /tokenize and /detokenize routes. */
export class ServerTokenizer {
  private readonly known = new LRUCache<string, number[]>({
    maxSize: 4e6,
    sizeCalculation: (_, text) => text.length + 50,
  });
  private opening = { bos: "", addsBos: false };

  private constructor(private readonly pool: ServerPool) {}

  static async open(pool: ServerPool, job: Job): Promise<ServerTokenizer> {
    const tokenizer = new ServerTokenizer(pool);
    const { tokens } = await tokenizer.ask(
      "/tokenize",
      { prompt: "a", add_special_tokens: true },
      tokenized,
      job,
    );
    const addsBos = tokens[0] !== (await tokenizer.tokenize("a", job))[0];
    // A token that the tokenizer defines but does not add shows only on a route that is off by default.
    const bos = addsBos
      ? await tokenizer.detokenize(tokens.slice(0, 1), job)
      : tokenizerInfo.safeParse(await pool.request("/tokenizer_info", undefined, job).catch(() => null)).data
          ?.bos_token;
    tokenizer.opening = { bos: bos ?? "", addsBos };
    return tokenizer;
  }

  for(job: Job): PromptTokenizer {
    return {
      ...this.opening,
      asText: (text) => guard(text, MAY_BE_SPECIAL),
      encode: (text) => this.encode(text, job),
      renderChat: (messages) => this.renderChat(messages, job),
    };
  }

  /** The server knows nothing of guards, so the text is sent in pieces, cut inside each true special token. */
  private async encode(text: string, job: Job): Promise<number[]> {
    const [first, ...rest] = text.split(GUARD);
    const pieces = [first];
    for (const [index, part] of rest.entries()) {
      const [candidate] =
        STARTS_SPECIAL.exec(pieces.at(-1)!.slice(-1) + rest.slice(index, index + 3).join("")) ?? [];
      if (candidate && (await this.isOneToken(candidate, job))) pieces.push(part);
      else pieces[pieces.length - 1] += part;
    }
    return (await Promise.all(pieces.map((piece) => this.tokenize(piece, job)))).flat();
  }

  /** Some tokenizers put a space token before anything, so the last token is checked and not the count. */
  private async isOneToken(text: string, job: Job): Promise<boolean> {
    const tokens = await this.tokenize(text, job);
    return (
      tokens.length === 1 ||
      (tokens.length === 2 && (await this.detokenize(tokens.slice(1), job)).trim() === text)
    );
  }

  private async renderChat(messages: ChatMessage[], job: Job): Promise<string> {
    const request = { messages, add_generation_prompt: false, add_special_tokens: false };
    return this.detokenize((await this.ask("/tokenize", request, tokenized, job)).tokens, job);
  }

  private async tokenize(prompt: string, job: Job): Promise<number[]> {
    if (prompt === "") return [];
    const tokens =
      this.known.get(prompt) ??
      (await this.ask("/tokenize", { prompt, add_special_tokens: false }, tokenized, job)).tokens;
    this.known.set(prompt, tokens);
    return tokens;
  }

  private async detokenize(tokens: number[], job: Job): Promise<string> {
    return (await this.ask("/detokenize", { tokens }, detokenized, job)).prompt;
  }

  private async ask<T>(path: string, body: object, schema: z.ZodType<T>, job: Job): Promise<T> {
    const reply = await this.pool.request(path, body, job).catch((error: unknown) => {
      if (error instanceof HttpError && error.status === 404) return null;
      throw error;
    });
    const { data } = schema.safeParse(reply);
    if (data !== undefined) return data;
    throw new RunError(
      `${this.pool.url} does not answer ${path} as vLLM does. A PRM needs a vLLM server, started with --runner pooling.`,
    );
  }
}
