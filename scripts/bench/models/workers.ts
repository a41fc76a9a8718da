import { spawn, spawnSync } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { availableParallelism, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { buildSync } from "esbuild";

const THREADS = Number(process.env.MISSTEP_THREADS) || Math.min(availableParallelism(), 4);
export const SETTING = THREADS === 1 ? "1 thread, CPU time" : `${THREADS} threads`;
export const PYTHON = process.env.MISSTEP_PYTHON ?? "python";

/** A process of its own, so that its memory is its own. It answers each line of JSON with one. */
export interface Worker<Reply> {
  ask(request: unknown): Promise<Reply>;
  stop(): void;
}

export function startWorker<Reply>(command: string, args: string[]): Worker<Reply> {
  const threads = { MISSTEP_THREADS: String(THREADS), OMP_NUM_THREADS: String(THREADS) };
  const env = { ...process.env, ...threads, HF_HUB_OFFLINE: "1", HF_HUB_DISABLE_PROGRESS_BARS: "1" };
  const child = spawn(command, args, { env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { done, value } = await lines.next();
      if (done) throw new Error(`${args[0]} ended without an answer.`);
      return JSON.parse(value);
    },
    stop: () => child.stdin.end(),
  };
}

export const workerFile = (name: string): string => join(import.meta.dirname, name);

/** Bundled as Misstep ships: a TypeScript loader would add its own memory to the figure. */
export function startBundled<Reply>(name: string, args: string[]): Worker<Reply> {
  const outfile = workerFile(`../../../node_modules/.cache/bench/${basename(name, ".ts")}.mjs`);
  const options = { bundle: true, platform: "node", format: "esm" } as const;
  buildSync({ ...options, entryPoints: [workerFile(name)], outfile, external: ["onnxruntime-node"] });
  return startWorker(process.execPath, [outfile, ...args]);
}

export function pythonHas(...modules: string[]): boolean {
  const found = `import importlib.util as u; exit(not all(map(u.find_spec, ${JSON.stringify(modules)})))`;
  return spawnSync(PYTHON, ["-c", found]).status === 0;
}

export function skip(reason: string): never {
  console.log(`Skipped: ${reason}.`);
  process.exit(0);
}

export async function inScratchFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "misstep-bench-"));
  await work(folder).finally(() => rm(folder, { recursive: true, force: true }));
}
