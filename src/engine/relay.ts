import type { Delta } from "../models/chat/dialect";
import type { EditorChat, EditorLink, EditorModelFacts } from "../models/chat/editor-link";
import type { NetworkSettings } from "../models/network/settings";
import { TooLong } from "../models/refusals";
import { messageOf, Refusal } from "../support/errors";

// Calls go from the extension host to an engine. These messages are for what only the host has.

/** What an engine gets from the editor. */
export interface Host {
  network(): NetworkSettings;
  models: EditorLink;
  /** What a call took of a model that counts tokens, as a sentence. */
  showUsage(sentence: string): void;
}

export type Question = { describe: string } | { chat: EditorChat };

export type ToHost =
  ({ relay: number } & (Question | { cancel: true })) | { relay: "usage"; sentence: string };

export type Answer =
  | { value: EditorModelFacts | Delta }
  | { done: true }
  | { failure: "too long" | "refused" | "failed"; message: string };

export type FromHost = ({ relay: number } & Answer) | { relay: "network"; settings: NetworkSettings };

export const isRelayed = <Relayed extends ToHost | FromHost>(message: object): message is Relayed =>
  "relay" in message;

/** The host's end, for one engine process. */
export class Relay {
  private readonly underWay = new Map<number, AbortController>();
  private toldNetwork?: string;

  constructor(
    private readonly host: Host,
    private readonly send: (message: FromHost) => void,
  ) {}

  /** Before each call, so that a changed setting needs no restart. */
  tellNetwork(): void {
    const settings = this.host.network();
    if (JSON.stringify(settings) !== this.toldNetwork) this.send({ relay: "network", settings });
    this.toldNetwork = JSON.stringify(settings);
  }

  async receive(message: ToHost): Promise<void> {
    if (message.relay === "usage") return this.host.showUsage(message.sentence);
    const { relay } = message;
    if ("cancel" in message) return this.underWay.get(relay)?.abort();
    const controller = new AbortController();
    const job = { signal: controller.signal };
    this.underWay.set(relay, controller);
    try {
      if ("describe" in message)
        this.send({ relay, value: await this.host.models.describe(message.describe, job) });
      else for await (const value of this.host.models.chat(message.chat, job)) this.send({ relay, value });
      this.send({ relay, done: true });
    } catch (error) {
      const failure = error instanceof TooLong ? "too long" : error instanceof Refusal ? "refused" : "failed";
      this.send({ relay, failure, message: messageOf(error) });
    } finally {
      this.underWay.delete(relay);
    }
  }

  /** The process has ended, so nobody is left to read what a model writes. */
  close(): void {
    for (const controller of this.underWay.values()) controller.abort();
  }
}
