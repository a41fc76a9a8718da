import { execFile } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { at } from "./proof";

export const ROOT = join(import.meta.dirname, "..", "..");
export const PYTHON = process.env.MISSTEP_PYTHON ?? "python";

export const HELPER = join(import.meta.dirname, "checkpoint.py");

/** The proof downloads nothing and reports to nobody, and no library is to look for this machine's address. */
export const OFFLINE = {
  HF_HUB_OFFLINE: "1",
  HF_HUB_DISABLE_TELEMETRY: "1",
  RAY_USAGE_STATS_ENABLED: "0",
  RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER: "0",
  GLOO_SOCKET_IFNAME: "lo",
  VLLM_HOST_IP: "127.0.0.1",
};

export interface Ended {
  failed: boolean;
  stdout: string;
  stderr: string;
}

export function attempt(program: string, args: string[], more: object = {}): Promise<Ended> {
  const env = { ...process.env, ...OFFLINE, MISSTEP_HOME: at("home"), ...more };
  return new Promise((resolve) =>
    execFile(program, args, { cwd: ROOT, env, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      appendFileSync(at("log.txt"), `\n$ ${[program, ...args].join(" ")}\n${stdout.slice(-20_000)}${stderr}`);
      resolve({ failed: error !== null, stdout, stderr: stderr || (error?.message ?? "") });
    }),
  );
}

export async function run(program: string, args: string[], more: object = {}): Promise<Ended> {
  const ended = await attempt(program, args, more);
  if (ended.failed) throw new Error(`${args.join(" ")}\n${ended.stderr.slice(-3000)}`);
  return ended;
}

/** The JSON lines that a command prints. */
export async function misstep<T>(...args: string[]): Promise<T[]> {
  const main = join(ROOT, "src", "cli", "main.ts");
  const { stdout } = await run(process.execPath, ["--import", "tsx", main, ...args, "--json"]);
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** `flags` is split at its spaces, and `paths` are not. */
export function trainArguments(bundle: string, output: string, flags: string, ...paths: string[]): string[] {
  return [
    join(bundle, "train.py"),
    "--cpu",
    "--output",
    output,
    ...flags.split(" ").filter(Boolean),
    ...paths,
  ];
}

export const train = (...args: Parameters<typeof trainArguments>): Promise<Ended> =>
  run(PYTHON, trainArguments(...args));

/** What a run that must fail says; nothing if it does not fail. */
export async function refusal(...args: Parameters<typeof trainArguments>): Promise<string> {
  const { failed, stderr } = await attempt(PYTHON, trainArguments(...args));
  return failed ? stderr : "";
}

/** Calls a function of checkpoint.py. */
export async function python<T>(task: string, ...args: string[]): Promise<T> {
  const { stdout } = await run(PYTHON, [HELPER, task, ...args]);
  return JSON.parse(stdout.trim().split("\n").at(-1)!);
}
