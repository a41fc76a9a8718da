import { randomBytes } from "node:crypto";
import { lstat, readdir, rm } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { isRunning } from "./file-lock";
import { fingerprint } from "./hash";

const MACHINE = fingerprint(hostname()).slice(0, 6);
/** The first release named no owner. */
const PARTIAL = /\.(?:(\d+)-([0-9a-f]{6})-)?[0-9a-f]{8}\.partial$/;
/** Another machine's process cannot be asked whether it runs, so its file counts as left once it lies still. */
const STILL_MS = 60 * 60_000;

const inUse = new Set<string>();

/** Lends `work` a temporary path beside `path`, and removes whatever is left there afterwards. */
export async function withPartial<T>(path: string, work: (temporary: string) => Promise<T>): Promise<T> {
  const ending = `.${process.pid}-${MACHINE}-${randomBytes(4).toString("hex")}.partial`;
  inUse.add(ending);
  try {
    return await work(path + ending);
  } finally {
    await rm(path + ending, { recursive: true, force: true }).catch(() => undefined);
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
    if (isDead) await rm(path, { recursive: true, force: true }).catch(() => undefined);
  }
}

async function liesStill(path: string): Promise<boolean> {
  const inside = (await readdir(path).catch(() => [])).map((name) => join(path, name));
  const infos = await Promise.all([path, ...inside].map((each) => lstat(each).catch(() => undefined)));
  return infos.every((info) => info && Date.now() - info.mtimeMs > STILL_MS);
}
