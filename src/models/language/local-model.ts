import type { Job } from "../../support/job";
import { softmax, sum } from "../../support/numbers";
import { count } from "../../support/words";
import type { Decoder } from "../decoder/decoder";
import type { Manifest } from "../manifest";
import { TooLong } from "../refusals";
import { guard, IMAGES } from "../text/prompt-tokenizer";
import { THINK_TAGS, type Tokenizer } from "../text/tokenizer";
import type { ChatPrompt, GenerateRequest, Generation, LanguageModel } from "../types";
import type { Encode, Sight } from "../vision/sight";
import { Drafter, readsAlike } from "./drafting";
import { Reply } from "./reply";
import { createSampler, logProbability } from "./sampler";

const END_OF_THINKING = "\n</think>\n\n";

const isThinking = (text: string): boolean => text.lastIndexOf("<think>") > text.lastIndexOf("</think>");

export class LocalLanguageModel implements LanguageModel {
  /** By device, since a model may move to the CPU. */
  private readonly drafts: Record<string, Promise<boolean>> = {};

  constructor(
    private readonly decoder: Decoder,
    private readonly tokenizer: Tokenizer,
    private readonly manifest: Extract<Manifest, { kind: "language" }>,
    private readonly sight?: Sight,
  ) {}

  get info(): LanguageModel["info"] {
    return {
      ...this.decoder.info,
      seesImages: this.sight !== undefined,
      contextTokens: this.manifest.decoder.context_length,
      trainedPrompt: this.manifest.judge_prompt,
    };
  }

  generate(request: GenerateRequest, job: Job): Promise<Generation> {
    return this.showing(request, job, (encode) => this.write(request, encode, job));
  }

  choose(prompt: ChatPrompt, options: string[], job: Job): Promise<number[] | null> {
    return this.showing(prompt, job, (encode) => this.weigh(prompt, options, encode, job));
  }

  async dispose(): Promise<void> {
    await Promise.all([this.decoder.dispose(), this.sight?.dispose()]);
  }

  private showing<T>({ messages }: ChatPrompt, job: Job, work: (encode: Encode) => Promise<T>): Promise<T> {
    const groups = messages.flatMap(({ images }) => (images?.length ? [images] : []));
    return (
      this.sight?.showing(groups, this.tokenizer, job, work) ?? work((text) => this.tokenizer.encode(text))
    );
  }

  private async write(request: GenerateRequest, encode: Encode, job: Job): Promise<Generation> {
    const { chat, prefill } = this.render(request);
    const tokens = this.fitting(encode(chat + prefill));
    const limit = Math.min(tokens.length + request.maxTokens, this.manifest.decoder.context_length);
    const reply = new Reply(this.tokenizer, tokens, request.stop, request.onText);
    const sample = createSampler(request);
    // Some templates open the tag themselves.
    const opening = (chat.trimEnd().endsWith("<think>") ? "<think>" : "") + prefill;
    let thinkingLeft = request.thinkingBudget ?? Infinity;

    // A recurrent state cannot take back a refused draft.
    const { decoder: spec } = this.manifest;
    const mayDraft =
      !(spec.layout === "misstep" && spec.recurrent) &&
      (await (this.drafts[this.decoder.info.device] ??= this.decoder
        .use({}, (read) => readsAlike(read, spec.precision !== "fp32"))
        .catch(() => false)));
    const ended = await this.decoder.use(job, async (read) => {
      const drafter = new Drafter(read, mayDraft ? limit : 0);
      while (tokens.length < limit && !reply.stopped) {
        let next: number[];
        if (thinkingLeft < Infinity && isThinking(opening + reply.text) && thinkingLeft-- <= 0) {
          next = this.tokenizer.encode(END_OF_THINKING);
        } else {
          next = [sample(await drafter.logitsAfter(tokens))];
          if (this.manifest.end_tokens.includes(next[0])) return true;
        }
        tokens.push(...next);
        reply.add(next);
      }
      return false;
    });
    const text = reply.finish();
    return { text, finish: reply.stopped ? "stop" : ended ? "end" : "length" };
  }

  /** Each option is tokenised together with the prompt, since its start may merge with the prompt's end. */
  private async weigh(
    prompt: ChatPrompt,
    options: string[],
    encode: Encode,
    job: Job,
  ): Promise<number[] | null> {
    if (options.length === 0) return [];
    const { chat, prefill } = this.render(prompt);
    const inputs = options.map((option) => encode(chat + prefill + this.tokenizer.asText(option)));
    if (inputs.some((ids) => ids.length > this.manifest.decoder.context_length)) return null;
    let shared = 1;
    while (inputs.every((ids) => shared < ids.length - 1 && ids[shared] === inputs[0][shared])) shared++;

    const logs = await this.decoder.use(job, async (read) => {
      const [first] = await read(inputs[0], [shared - 1]);
      const found: number[] = [];
      for (const ids of inputs) {
        const positions = Array.from(
          { length: Math.max(ids.length - 1 - shared, 0) },
          (_, at) => shared + at,
        );
        const logits = [first, ...(await read(ids, positions))];
        found.push(sum(ids.slice(shared).map((token, at) => logProbability(logits[at], token))));
      }
      return found;
    });
    return withoutOverlap(softmax(logs), inputs);
  }

  /** Thinking tags stay tokens only where the model itself wrote them, and one that the template opens is not opened again. */
  private render({ messages, prefill = "" }: ChatPrompt): { chat: string; prefill: string } {
    const turns = messages.map(({ role, content, images }) => {
      const text = this.tokenizer.asText(content);
      const shown = this.sight && images?.length ? IMAGES : "";
      return { role, content: shown + (role === "assistant" ? text : guard(text, THINK_TAGS)) };
    });
    const chat = this.tokenizer.renderChat(turns, true);
    const rest = chat.trimEnd().endsWith("<think>") ? prefill.replace(/^<think>\n?/, "") : prefill;
    return { chat, prefill: this.tokenizer.asText(rest) };
  }

  private fitting(tokens: number[]): number[] {
    const { name, decoder } = this.manifest;
    if (tokens.length < decoder.context_length) return tokens;
    throw new TooLong(
      `The prompt has ${count(tokens.length, "token")}, and the context window of ${name} holds ${count(decoder.context_length, "token")}.`,
    );
  }
}

/** A reply that starts with "12" also starts with "1", but counts only for "12". */
function withoutOverlap(shares: number[], inputs: number[][]): number[] {
  const own = [...shares];
  const longestFirst = [...inputs.keys()].sort((a, b) => inputs[b].length - inputs[a].length);
  for (const option of longestFirst) {
    const ids = inputs[option];
    const longer = longestFirst.filter(
      (other) => inputs[other].length > ids.length && ids.every((id, at) => id === inputs[other][at]),
    );
    own[option] = Math.max(shares[option] - sum(longer.map((other) => own[other])), 0);
  }
  const total = sum(own);
  return own.map((share) => share / total);
}
