import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { createAdaptorServer } from "@hono/node-server";
import type { ModelRequest } from "../models/types";
import { errorCode, InputError, messageOf } from "../support/errors";
import { createApp } from "./app";
import { GraderPool } from "./grader-pool";
import { isLoopback } from "./guards";
import { ResidentModel } from "./resident-model";

const DEFAULTS = {
  port: 8471,
  host: "127.0.0.1",
  unknownReward: 0,
  maxQueue: 20_000,
  maxBody: 32,
  deadline: { grade: 10, model: 100 },
};
/** Longer than a client keeps an idle connection, or it would reuse one just as it is closed. */
const KEEP_ALIVE_MS = 130_000;
const LAST_REQUESTS_MS = 30_000;

export interface ServeOptions {
  port?: number;
  host?: string;
  allowHost?: string[];
  token?: string;
  model?: ModelRequest;
  reward?: "grade" | "model";
  showThinking?: boolean;
  unknownReward?: number;
  maxQueue?: number;
  /** In MB. */
  maxBody?: number;
  /** In seconds, for one sample. */
  deadline?: number;
  threads?: number;
}

export interface Serving {
  url: string;
  /** Takes no new requests, answers those under way, and frees the threads and the model. */
  close(): Promise<void>;
}

export async function serve(options: ServeOptions, log: (text: string) => void): Promise<Serving> {
  const { port = DEFAULTS.port, host = DEFAULTS.host, token, reward = "grade", deadline } = options;
  if (!isLoopback(host) && !token)
    throw new InputError(
      `Other machines can reach ${host}, so it needs a token. Set MISSTEP_SERVE_TOKEN, or give --token.`,
    );
  if (reward === "model" && !options.model) throw new InputError("--reward model needs --model.");
  const model =
    options.model &&
    (await ResidentModel.open({
      model: options.model,
      showsThinking: options.showThinking ?? false,
      deadlineMs: 1000 * (deadline ?? DEFAULTS.deadline.model),
      log,
    }));
  const pool = new GraderPool({
    threads: options.threads,
    deadlineMs: 1000 * (deadline ?? DEFAULTS.deadline.grade),
  });
  const app = createApp({
    pool,
    model,
    reward,
    host,
    token,
    log,
    allowedHosts: options.allowHost ?? [],
    unknownReward: options.unknownReward ?? DEFAULTS.unknownReward,
    maxSamples: options.maxQueue ?? DEFAULTS.maxQueue,
    maxBodyBytes: (options.maxBody ?? DEFAULTS.maxBody) * 2 ** 20,
  });
  const server = createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server;
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    model?.close();
    const cause =
      errorCode(error) === "EADDRINUSE"
        ? "the port is in use; choose another with --port, or 0 for any"
        : messageOf(error);
    throw new InputError(`Cannot listen on ${host}:${port}: ${cause}.`);
  }
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const idle = setInterval(() => server.closeIdleConnections(), 50);
      const late = setTimeout(() => server.closeAllConnections(), LAST_REQUESTS_MS);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(idle);
      clearTimeout(late);
      model?.close();
      await pool.close();
    },
  };
}
