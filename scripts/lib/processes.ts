import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

/** Runs a program without a shell, and throws if it fails. Gives what it printed, if that was piped. */
export function run(program: string, args: string[], options: SpawnSyncOptions = {}): string {
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd: ROOT,
    stdio: "inherit",
    maxBuffer: 2 ** 28,
    ...options,
  });
  if (status !== 0) throw error ?? new Error(`${[program, ...args].join(" ")} failed.\n${stderr ?? ""}`);
  return stdout?.toString() ?? "";
}

export function node(args: string[], options?: SpawnSyncOptions): string {
  return run(process.execPath, args, options);
}

/** Through the npm that started this script, since `npm` itself needs a shell on Windows. */
export function npm(args: string[], options?: SpawnSyncOptions): string {
  const { npm_execpath: cli } = process.env;
  return cli ? node([cli, ...args], options) : run("npm", args, options);
}
