import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { ROOT } from "../lib/processes";

const TELL_USAGE = `data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))`;

export interface Usage {
  /** Of CPU time, on all threads. */
  seconds: number;
  wallSeconds: number;
  /** In MB. */
  peak: number;
}

export function nodeUsage(args: string[], home: string): Usage {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["--import", TELL_USAGE, ...args], {
    env: { ...process.env, MISSTEP_HOME: home },
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  return usageIn(status, stderr, started);
}

function usageIn(status: number | null, stderr: string, started: number): Usage {
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split("\n").at(-1)!);
  const wallSeconds = (performance.now() - started) / 1000;
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, wallSeconds, peak: (maxRSS * 1024) / 1e6 };
}

/** Runs the built CLI, with its output thrown away. */
export const cliUsage = (args: string[], home: string): Usage =>
  nodeUsage([join(ROOT, "dist", "cli.js"), ...args], home);

/** The same without blocking this process, which may be the CLI's server. */
export async function backgroundCliUsage(args: string[], home: string): Promise<Usage> {
  const started = performance.now();
  const child = spawn(process.execPath, ["--import", TELL_USAGE, join(ROOT, "dist", "cli.js"), ...args], {
    env: { ...process.env, MISSTEP_HOME: home },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  return usageIn(status, stderr, started);
}
