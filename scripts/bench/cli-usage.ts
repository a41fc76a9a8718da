import { spawnSync } from "node:child_process";
import { join } from "node:path";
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
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split("\n").at(-1)!);
  const wallSeconds = (performance.now() - started) / 1000;
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, wallSeconds, peak: (maxRSS * 1024) / 1e6 };
}

/** Runs the built CLI, with its output thrown away. */
export const cliUsage = (args: string[], home: string): Usage =>
  nodeUsage([join(ROOT, "dist", "cli.js"), ...args], home);
