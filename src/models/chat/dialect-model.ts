import { Refusal } from "../../support/errors";
import type { Job } from "../../support/job";
import { Backoff } from "../backoff";
import { HttpError } from "../http";
import { asRefusal } from "../refusals";
import type { ChatPrompt, GenerateRequest, Generation, LanguageModel } from "../types";
import { optionProbabilities } from "./choose";
import { startsAfresh, withPrefillAsRequest } from "./continuing";
import type { Delta, Dialect } from "./dialect";
import { collectReply } from "./reply-stream";
import { StreamFailure } from "./wire";

const TRIES_OF_A_BROKEN_STREAM = 3;
const ROOM_FOR_THINKING = 8192;

/** A model that runs elsewhere, however it is spoken to. */
export class DialectModel implements LanguageModel {
  readonly info: LanguageModel["info"];
  private doesContinue?: Promise<boolean | null>;
  private hasWarned = false;
  private alwaysThinks = false;

  constructor(
    private readonly dialect: Dialect,
    info: Pick<LanguageModel["info"], "name" | "revision">,
    /** For messages. */
    private readonly place: string,
  ) {
    this.info = {
      ...info,
      device: "server",
      seesImages: dialect.seesImages,
      contextTokens: dialect.contextTokens,
    };
  }

  continues(): Promise<boolean | null> {
    // Other calls share the answer, so finding out is not cancelled with the first.
    this.doesContinue ??= this.dialect.continues({}).catch((error: unknown) => {
      this.doesContinue = undefined;
      throw error;
    });
    return this.doesContinue;
  }

  async generate(request: GenerateRequest, job: Job): Promise<Generation> {
    const wantsNoThinking = request.thinkingBudget === 0 && !request.onText;
    const room = wantsNoThinking && this.alwaysThinks ? ROOM_FOR_THINKING : 0;
    const reply = await this.goOn({ ...request, maxTokens: request.maxTokens + room }, job);
    const onlyThought = reply.finish === "length" && /^\s*(?:<think>(?![^]*<\/think>)|$)/.test(reply.text);
    if (!wantsNoThinking || !onlyThought || room > 0) return reply;
    // The tokens were meant for the words, and this model cannot be kept from thinking first.
    this.alwaysThinks = true;
    return this.generate(request, job);
  }

  async choose(prompt: ChatPrompt, options: string[], job: Job): Promise<number[] | null> {
    try {
      // After a turn that the server took for finished, the next token would say nothing about the options.
      if (!(await this.continues())) return null;
      return await optionProbabilities(options, (written) =>
        this.dialect.nextTokens({ ...prompt, prefill: (prompt.prefill ?? "") + written }, job),
      );
    } catch (error) {
      // It gives no probabilities, its template cannot continue this prefill, or the window is full.
      const isAnswer = error instanceof HttpError && error.status !== null && error.status !== 429;
      if (isAnswer || error instanceof Refusal) return null;
      throw error;
    }
  }

  async dispose(): Promise<void> {}

  private async goOn(request: GenerateRequest, job: Job): Promise<Generation> {
    if (!request.prefill || (await this.continues())) return this.wholeReply(request, request, job);
    const { name } = this.info;
    if (!this.hasWarned) {
      job.onNotice?.(
        `${name} is not known to continue a half-written reply, so it is asked to in words. It may mend the steps before it as it goes.`,
      );
    }
    this.hasWarned = true;
    const reply = await this.wholeReply({ ...request, ...withPrefillAsRequest(request) }, request, job);
    if (!startsAfresh(request.prefill, reply.text)) return reply;
    throw new Refusal(`${name} started the solution afresh when it was asked to go on from a step.`);
  }

  private async wholeReply(sent: GenerateRequest, asked: GenerateRequest, job: Job): Promise<Generation> {
    const { dialect } = this;
    const backoff = new Backoff(job);
    for (let broken = 0; ;) {
      let [hasBegun, hasWords] = [false, false];
      async function* deltas(): AsyncGenerator<Delta> {
        for await (const delta of dialect.stream(sent, job)) {
          hasBegun = true;
          hasWords ||= Boolean(delta.text || delta.thinking);
          yield delta;
        }
      }
      try {
        const generation = await collectReply(deltas(), asked);
        if (generation?.tokens) job.onTokens?.(this.info.name, generation.tokens);
        if (generation) return generation;
        const hint = hasBegun ? "" : " Some servers do so when the prompt does not fit their context.";
        throw new HttpError(`The reply from ${this.place} broke off before its end.${hint}`, null);
      } catch (error) {
        if (!(error instanceof HttpError)) throw error;
        // What a reader has seen cannot be taken back, and other failures before the first piece were retried already.
        if (error instanceof StreamFailure && !(hasWords && asked.onText)) await backoff.after(error);
        else if (!hasBegun || asked.onText || ++broken === TRIES_OF_A_BROKEN_STREAM)
          throw asRefusal(
            error,
            asked.messages.some(({ images }) => images?.length),
          );
      }
    }
  }
}
