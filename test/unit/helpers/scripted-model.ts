import { onTestFinished } from "vitest";
import { openServerModel } from "../../../src/models/chat/server-model";
import type { RequestOptions } from "../../../src/models/http";
import type { Scorer } from "../../../src/scoring/types";
import { type ChatScript, startChatServer } from "./chat-server";

let started = 0;

/** A chat server for this test alone. Its model has a name of its own, so that no other test's cache answers for it. */
export async function scriptedServer(script: ChatScript) {
  const server = await startChatServer({ models: [`scripted-${started++}`], ...script });
  onTestFinished(server.close);
  return server;
}

export async function scriptedModel(script: ChatScript, options: RequestOptions = {}) {
  const server = await scriptedServer(script);
  return { ...server, model: await openServerModel({ url: server.url }, {}, options) };
}

/** A PRM that scores each step by its text. `calls` holds the steps of each solution it was given. */
export function scriptedScorer(scoreOf: (step: string) => number | null, name = "scripted-prm") {
  const calls: string[][] = [];
  const scorer: Scorer = {
    info: {
      name,
      revision: `${name}-${started++}`,
      device: "cpu",
      kind: "prm",
      rule: "first-below",
      threshold: 0.5,
    },
    async score({ steps }) {
      calls.push(steps);
      return {
        steps: steps
          .map(scoreOf)
          .map((score) => (score === null ? { score, reason: "too long" } : { score })),
      };
    },
    async dispose() {},
  };
  return Object.assign(scorer, { calls });
}
