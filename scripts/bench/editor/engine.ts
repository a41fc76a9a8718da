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
