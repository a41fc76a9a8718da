import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { rename, writeFile } from "./disk";
import { causeOf, errorCode, RunError } from "./errors";
import { withPartial } from "./partial-files";
import type { WritablePath } from "./writable-path";

const HELD = ["EPERM", "EACCES", "EBUSY"];
/** About ten seconds in all. */
const RETRY_MS = [10, 20, 40, 80, 160, 320, 640, 1000, 2000, 2000, 4000];

/** On Windows a rename fails for as long as a virus scanner or an indexer holds either file. */
export async function renameWithRetry(from: WritablePath, to: WritablePath): Promise<void> {
  for (const wait of process.platform === "win32" ? RETRY_MS : []) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!HELD.includes(errorCode(error) ?? "")) throw error;
      await sleep(wait);
    }
  }
  await rename(from, to);
}

/**
 * Lets `write` make a file or folder at a temporary path, then moves it to `path`.
 * Whatever goes wrong, `path` is never half-made.
 */
export async function writeAtomically<T>(
  path: WritablePath,
  write: (temporary: WritablePath) => Promise<T>,
): Promise<T> {
  try {
    await mkdir(dirname(path), { recursive: true });
    return await withPartial(path, async (temporary) => {
      const result = await write(temporary);
      await renameWithRetry(temporary, path);
      return result;
    });
  } catch (error) {
    const isSystemError = typeof errorCode(error) === "string" && "syscall" in (error as Error);
    throw isSystemError ? new RunError(`Cannot write ${path}: ${causeOf(error)}`, { cause: error }) : error;
  }
}

export function writeFileAtomically(path: WritablePath, content: string | Uint8Array): Promise<void> {
  return writeAtomically(path, (temporary) => writeFile(temporary, content, { flush: true }));
}
