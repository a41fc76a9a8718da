import { randomUUID } from "node:crypto";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { causeOf, errorCode, RunError } from "./errors";

/**
 * Lets `write` make a file or folder at a temporary path, then moves it to `path`.
 * Whatever goes wrong, `path` is never half-made.
 */
export async function writeAtomically<T>(path: string, write: (temporary: string) => Promise<T>): Promise<T> {
  const temporary = `${path}.${randomUUID().slice(0, 8)}.partial`;
  try {
    await mkdir(dirname(path), { recursive: true });
    const result = await write(temporary);
    await rename(temporary, path);
    return result;
  } catch (error) {
    await rm(temporary, { recursive: true, force: true }).catch(() => undefined);
    const isSystemError = typeof errorCode(error) === "string" && "syscall" in (error as Error);
    throw isSystemError ? new RunError(`Cannot write ${path}: ${causeOf(error)}`, { cause: error }) : error;
  }
}

export function writeFileAtomically(path: string, content: string | Uint8Array): Promise<void> {
  return writeAtomically(path, (temporary) => writeFile(temporary, content, { flush: true }));
}
