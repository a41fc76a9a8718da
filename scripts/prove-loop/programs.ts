import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";

const ROOT = join(import.meta.dirname, "..", "..");
const PYTHON = process.env.MISSTEP_PYTHON ?? "python";

/** The proof downloads nothing and reports to nobody. */
const OFFLINE = { HF_HUB_OFFLINE: "1", HF_HUB_DISABLE_TELEMETRY: "1", RAY_USAGE_STATS_ENABLED: "0" };

async function run(program: string, args: string[]): Promise<string> {
  const env = { ...process.env, ...OFFLINE };
  return (await promisify(execFile)(program, args, { cwd: ROOT, env, maxBuffer: 2 ** 28 })).stdout;
}

/** The JSON lines that a command prints. */
export async function misstep<T>(...args: string[]): Promise<T[]> {
  const printed = await run(process.execPath, [
    "--import",
    "tsx",
    join(ROOT, "src", "cli", "main.ts"),
    ...args,
    "--json",
  ]);
  return printed
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

export function train(bundle: string, ...flags: string[]): Promise<string> {
  return run(PYTHON, [join(bundle, "train.py"), "--cpu", ...flags]);
}

/** Calls a function of checkpoint.py. */
export async function python<T>(task: string, ...args: string[]): Promise<T> {
  const printed = await run(PYTHON, [join(import.meta.dirname, "checkpoint.py"), task, ...args]);
  return JSON.parse(printed.trim().split("\n").at(-1)!);
}
