import { randomBytes } from "node:crypto";
import { lstat, readdir } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { rm } from "./disk";
import { isRunning } from "./file-lock";
import { fingerprint } from "./hash";
import { unguarded, type WritablePath } from "./writable-path";

const MACHINE = fingerprint(hostname()).slice(0, 6);
/** The first release named no owner. */
const PARTIAL = /\.(?:(\d+)-([0-9a-f]{6})-)?[0-9a-f]{8}\.partial$/;
/** Another machine's process cannot be asked whether it runs, so its file counts as left once it lies still. */
const STILL_MS = 60 * 60_000;

const inUse = new Set<string>();

/** Lends `work` a temporary path beside `path`, and removes whatever is left there afterwards. */
export async function withPartial<T>(
  path: string,
  work: (temporary: WritablePath) => Promise<T>,
): Promise<T> {
  const ending = `.${process.pid}-${MACHINE}-${randomBytes(4).toString("hex")}.partial`;
  const temporary = unguarded(path + ending);
  inUse.add(ending);
  try {
    return await work(temporary);
  } finally {
    await rm(temporary, { recursive: true, force: true }).catch(() => undefined);
    inUse.delete(ending);
  }
}

/** A run that was killed could not clear up, and may have left gigabytes. */
export async function clearDeadPartials(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [ending, pid, machine] = PARTIAL.exec(name) ?? [];
    if (!ending || inUse.has(ending)) continue;
    const path = join(folder, name);
    const isDead = machine === MACHINE ? !isRunning(Number(pid)) : await liesStill(path);
    if (isDead) await rm(unguarded(path), { recursive: true, force: true }).catch(() => undefined);
  }
}

/** What the first release left of this output when it was killed. Its partial files name no process to ask. */
export async function clearUnownedPartials(path: WritablePath): Promise<void> {
  for (const sibling of await readdir(dirname(path)).catch(() => [])) {
    if (/^(.*)\.[0-9a-f]{8}\.partial$/.exec(sibling)?.[1] !== basename(path)) continue;
    await rm(unguarded(join(dirname(path), sibling)), { recursive: true, force: true });
  }
}

async function liesStill(path: string): Promise<boolean> {
  const inside = (await readdir(path).catch(() => [])).map((name) => join(path, name));
  const infos = await Promise.all([path, ...inside].map((each) => lstat(each).catch(() => undefined)));
  return infos.every((info) => info && Date.now() - info.mtimeMs > STILL_MS);
}
