import { execFile } from "node:child_process";
import { stat } from "node:fs/promises";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { promisify } from "node:util";
import { causeOf } from "../../support/errors";
import type { Job } from "../../support/job";

/** What `doctor` says of llama.cpp. */
export interface LlamaReport {
  program: string | null;
  /** As llama.cpp names them, with their memory. The CPU is not listed. */
  devices: string[];
  problem?: string;
}

const INSTALL_COMMANDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "brew install llama.cpp",
  win32: "winget install llama.cpp",
};

/** MISSTEP_LLAMA_SERVER, else the first on PATH. A relative entry of PATH is skipped: it would let a repository supply the program. */
export async function findLlamaServer(): Promise<string | undefined> {
  const { MISSTEP_LLAMA_SERVER: named, PATH = "" } = process.env;
  const file = process.platform === "win32" ? "llama-server.exe" : "llama-server";
  const onPath = PATH.split(delimiter)
    .filter(isAbsolute)
    .map((folder) => join(folder, file));
  for (const path of named ? [resolve(named)] : onPath) if (await isProgram(path)) return path;
  return undefined;
}

async function isProgram(path: string): Promise<boolean> {
  const found = await stat(path).catch(() => null);
  return Boolean(found?.isFile() && (process.platform === "win32" || found.mode & 0o111));
}

/** For when `findLlamaServer` finds none. */
export function installAdvice(platform = process.platform): string {
  const named = process.env.MISSTEP_LLAMA_SERVER;
  const where = "the setting misstep.llamaServerPath or the variable MISSTEP_LLAMA_SERVER";
  if (named) return `${named} is not a program. Give the full path of llama-server in ${where}.`;
  const command = INSTALL_COMMANDS[platform] ?? "conda install -c conda-forge llama.cpp";
  return `GGUF models need llama.cpp, and llama-server is not on PATH. Install it with \`${command}\`, or give its path in ${where}.`;
}

export async function checkLlamaServer({ signal }: Job): Promise<LlamaReport> {
  const program = await findLlamaServer();
  if (!program) return { program: null, devices: [], problem: installAdvice() };
  try {
    const { stdout } = await promisify(execFile)(program, ["--list-devices"], { signal, timeout: 60_000 });
    return { program, devices: stdout.match(/(?<=^ +)\S+: .*/gm) ?? [] };
  } catch (error) {
    signal?.throwIfAborted();
    return { program, devices: [], problem: `It does not run: ${causeOf(error)}` };
  }
}
