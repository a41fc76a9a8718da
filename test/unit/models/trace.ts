import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Trace } from "../../../scripts/bench/models/trace-device";
import { ROOT } from "../../../scripts/lib/processes";

/** Runs a script in a process of its own, since drivers are chosen as one starts, and gives the JSON that it prints. */
export async function runApart(env: object, script: string, ...args: string[]) {
  const options = { env: { ...process.env, ...env } };
  return JSON.parse(
    (await promisify(execFile)(process.execPath, ["--import", "tsx", script, ...args], options)).stdout,
  );
}

export function traceOn(
  env: object,
  model: string,
  device: string,
  scheme: string,
  past = 100,
): Promise<Trace> {
  return runApart(
    env,
    join(ROOT, "scripts/bench/models/trace-device.ts"),
    model,
    device,
    scheme,
    String(past),
    "5",
  );
}
