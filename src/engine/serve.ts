import { messageOf } from "../support/errors";
import type { Job } from "../support/job";
import { TokenTally } from "../support/token-tally";
import type { AnyMethods, FromEngine, ToEngine } from "./protocol";
import { type FromHost, isRelayed, type ToHost } from "./relay";
import { linkToHost } from "./host-link";

export interface Call<Update> extends Job {
  signal: AbortSignal;
  update(value: Update): void;
}

export type Handlers<Methods extends AnyMethods<Methods>> = {
  [Name in keyof Methods]: (
    params: Methods[Name]["params"],
    call: Call<Methods[Name]["update"]>,
  ) => Promise<Methods[Name]["result"]>;
};

const PROGRESS_INTERVAL_MS = 150;
const LAST_WORDS_MS = 3000;

/** Answers the parent's calls. While an `urgent` one is under way, all others wait at their next checkpoint. */
export function serve<Methods extends AnyMethods<Methods>>(
  handlerOf: (method: keyof Methods) => Promise<Handlers<Methods>[keyof Methods]>,
  urgent: (keyof Methods)[],
): void {
  const calls = new Map<number, { controller: AbortController; isUrgent: boolean; done: Promise<void> }>();
  const send = (message: FromEngine | ToHost): void =>
    void (process.connected && process.send!(message, () => undefined));

  async function giveWay(): Promise<void> {
    for (const { isUrgent, done } of calls.values()) if (isUrgent) await done;
  }

  async function answer(
    id: number,
    method: keyof Methods,
    params: unknown,
    job: Job & { signal: AbortSignal },
  ): Promise<void> {
    let reportedAt = 0;
    const used = new TokenTally();
    try {
      const handler = await handlerOf(method);
      const result = await handler(params, {
        ...job,
        update: (update) => send({ id, update }),
        onNotice: (notice) => send({ id, notice }),
        onTokens: used.add,
        onProgress(progress) {
          if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
          reportedAt = Date.now();
          send({ id, progress });
        },
      });
      send({ id, result: result ?? null });
    } catch (error) {
      const { name = "Error", stack } = error as Error;
      send({
        id,
        error: { name: job.signal.aborted ? "AbortError" : name, message: messageOf(error), stack },
      });
    }
    for (const sentence of used.sentences) send({ relay: "usage", sentence });
  }

  linkToHost();
  process.on("message", (message: ToEngine | FromHost) => {
    if (isRelayed<FromHost>(message)) return;
    if ("cancel" in message) return calls.get(message.id)?.controller.abort();
    const method = message.method as keyof Methods;
    const controller = new AbortController();
    const isUrgent = urgent.includes(method);
    const job = { signal: controller.signal, giveWay: isUrgent ? undefined : giveWay };
    const done = answer(message.id, method, message.params, job).finally(() => calls.delete(message.id));
    calls.set(message.id, { controller, isUrgent, done });
  });

  // The window has closed. Cancelling first lets a run save its results and an import remove its partial files.
  process.on("disconnect", () => {
    for (const { controller } of calls.values()) controller.abort();
    setTimeout(() => process.exit(), LAST_WORDS_MS);
    void Promise.all([...calls.values()].map(({ done }) => done)).then(() => process.exit());
  });
}
