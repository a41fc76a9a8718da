import { existsSync } from "node:fs";
import { mkdir, realpath, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { cachePath } from "./cache";
import { writeFile } from "./disk";
import { fingerprint } from "./hash";
import type { WritablePath } from "./writable-path";

// An export has no room for a mark of its maker, so each is noted in the cache. Any change to it voids the note.

async function notePath(path: string): Promise<WritablePath> {
  const { size, mtimeMs } = await stat(path);
  return cachePath("exports-1", fingerprint(await realpath(path), `${size} ${mtimeMs}`));
}

/** Without the note, the worst that follows is a question too many. */
export async function noteOwnOutput(path: string): Promise<void> {
  try {
    const note = await notePath(path);
    await mkdir(dirname(note), { recursive: true });
    await writeFile(note, "");
  } catch {
    return;
  }
}

export function isOwnOutput(path: string): Promise<boolean> {
  return notePath(path).then(existsSync, () => false);
}
