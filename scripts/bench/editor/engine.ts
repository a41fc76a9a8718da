import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EngineClient } from "../../../src/engine/client";
import type { AnyMethods, Role } from "../../../src/engine/protocol";
import { ROOT } from "../../lib/processes";

/** The engine as it is built, which is what the editor runs. */
export function startEngine<Methods extends AnyMethods<Methods>>(role: Role): EngineClient<Methods> {
  return new EngineClient({ script: join(ROOT, "dist", "engine.js"), role, log: () => undefined });
}

/** In MB. Only Linux tells one process of another's peak. */
export function peakMemory(pid: number | undefined): number {
  if (process.platform !== "linux") return NaN;
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]) * 1024) / 1e6;
}

/** Unlike the clock, it is little moved by other work on the machine. Only Linux tells it. */
export function cpuSeconds(pid: number | undefined): number {
  if (process.platform !== "linux") return NaN;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}
