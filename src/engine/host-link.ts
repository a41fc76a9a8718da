import { EventEmitter, on } from "node:events";
import type { Delta } from "../models/chat/dialect";
import { type EditorModelFacts, useEditorLink } from "../models/chat/editor-link";
import { useNetworkSettings } from "../models/network/settings";
import { RunError, Refusal } from "../support/errors";
import { TooLong } from "../models/refusals";
import type { Job } from "../support/job";
import { type Answer, type FromHost, isRelayed, type Question, type ToHost } from "./relay";

const FAILURES = { "too long": TooLong, refused: Refusal, failed: RunError };

/** An engine's end of the relay: from now on it follows the editor's network settings, and can ask its models. */
export function linkToHost(): void {
  const answers = new EventEmitter();
  const send = (message: ToHost): void => void (process.connected && process.send!(message, () => undefined));
  let nextId = 0;

  process.on("message", (message: object) => {
    if (!isRelayed<FromHost>(message)) return;
    if (message.relay === "network") useNetworkSettings(message.settings);
    else answers.emit(String(message.relay), message);
  });

  async function* ask<T>(question: Question, { signal }: Job): AsyncGenerator<T> {
    const relay = nextId++;
    const incoming = on(answers, String(relay), { signal }) as AsyncIterable<[Answer]>;
    send({ relay, ...question });
    try {
      for await (const [answer] of incoming) {
        if ("done" in answer) return;
        if ("failure" in answer) throw new FAILURES[answer.failure](answer.message);
        yield answer.value as T;
      }
    } finally {
      send({ relay, cancel: true });
    }
  }

  useEditorLink({
    async describe(model, job) {
      for await (const facts of ask<EditorModelFacts>({ describe: model }, job)) return facts;
      throw new RunError(`The editor said nothing of ${model}.`);
    },
    chat: (chat, job) => ask<Delta>({ chat }, job),
  });
}
