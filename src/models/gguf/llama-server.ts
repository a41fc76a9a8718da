import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { excerpt } from "../../support/words";
import { requestJson, type Server } from "../http";
import { findLlamaServer, installAdvice } from "./program";

/** A llama-server that this process started. */
export interface LlamaServer {
  server: Server;
  /** Aborts when the process has ended, with an error that says why. */
  ended: AbortSignal;
  stop(): Promise<void>;
}

/** Shared by the server's slots. Left alone, it would set memory aside for the model's whole window. */
const CONTEXT_TOKENS = "32768";
const LOG_KEPT = 4000;

/**
 * Stands between us and the server, and kills it when its own input closes. That happens however this process
 * ends, even by SIGKILL, so no server is left holding the GPU's memory.
 */
const SUPERVISOR = `
const [program, ...args] = process.argv.slice(1);
const server = require("node:child_process").spawn(program, args, { stdio: ["ignore", 2, 2], windowsHide: true });
const stop = () => server.kill("SIGKILL");
process.stdin.on("close", stop).resume();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
server.on("error", (error) => { console.error("error: " + error.message); process.exit(1); });
server.on("exit", (code, signal) => { if (signal) console.error("error: ended by " + signal); process.exit(code ?? 1); });
`;

/** Resolves once the model is loaded. llama.cpp itself chooses the GPU layers and the slots that fit. */
export async function startLlamaServer(
  name: string,
  modelArguments: string[],
  job: Job,
): Promise<LlamaServer> {
  const program = await findLlamaServer();
  if (!program) throw new RunError(installAdvice());
  const port = await freePort();
  const server = { url: `http://127.0.0.1:${port}`, apiKey: randomBytes(24).toString("hex") };
  const args = [
    ...modelArguments,
    "--alias",
    name,
    "--host",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--jinja",
    "--no-webui",
  ];
  const child = spawn(process.execPath, ["-e", SUPERVISOR, "--", program, ...args], {
    // The key is not an argument, since other users can read those.
    env: {
      LLAMA_ARG_CTX_SIZE: CONTEXT_TOKENS,
      ...process.env,
      LLAMA_API_KEY: server.apiKey,
      ELECTRON_RUN_AS_NODE: "1",
    },
    stdio: ["pipe", "ignore", "pipe"],
    windowsHide: true,
  });
  let log = "";
  child.stderr.on("data", (text: Buffer) => (log = (log + text).slice(-LOG_KEPT)));
  child.on("error", (error) => (log += `\nerror: ${error.message}`));
  const end = new AbortController();
  const closed = new Promise<void>((resolve) =>
    child.on("close", () =>
      resolve(end.abort(new RunError(`llama-server stopped while running ${name}: ${causeIn(log)}`))),
    ),
  );
  // An idle server must not keep this process alive.
  for (const handle of [child, child.stdin as Socket, child.stderr as Socket]) handle.unref();
  const stop = (): Promise<void> => {
    child.ref();
    (child.stderr as Socket).ref();
    child.stdin.destroy();
    return closed;
  };
  try {
    job.onProgress?.({ message: `Loading ${name} in llama.cpp`, done: 0, total: null });
    while (!(await isReady(server, job))) {
      end.signal.throwIfAborted();
      await sleep(100, undefined, { signal: job.signal });
    }
  } catch (error) {
    await stop();
    throw error;
  }
  return { server, ended: end.signal, stop };
}

async function isReady(server: Server, job: Job): Promise<boolean> {
  try {
    await requestJson(server, "/health", undefined, { signal: job.signal }, { timeoutMs: 2000, retries: 0 });
    return true;
  } catch (error) {
    if (error instanceof RunError) return false;
    throw error;
  }
}

async function freePort(): Promise<number> {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), "close");
  return port;
}

/** The first error in the log is the cause, and those after it are its consequences. */
function causeIn(log: string): string {
  const lines = log.trim().split("\n");
  const cause = lines.find((line) => /\berror\b|out of memory/i.test(line)) ?? lines.at(-1)!;
  return excerpt(cause.replace(/^[\d.]+ [A-Z] /, ""), 300) || "it gave no reason";
}
