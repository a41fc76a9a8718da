import { lstat, mkdir, readdir } from "node:fs/promises";
import { relative, sep } from "node:path";
import { rm, writeFile } from "./disk";
import { InputError } from "./errors";
import { homePath } from "./paths";
import { within, type WritablePath } from "./writable-path";

const DEFAULT_LIMIT_MB = 5000;
/** Measuring a large cache takes seconds, so it is not done after every run. */
const TRIM_EVERY_MS = 10 * 60_000;
const TRIM_STAMP = ".trimmed";

export interface CacheUsage {
  folder: string;
  bytes: number;
  limitBytes: number;
  /** By what they hold, such as "scores" and "judge". */
  parts: { name: string; files: number; bytes: number }[];
}

interface CachedFile {
  path: WritablePath;
  bytes: number;
  usedAt: number;
}

/** Holds only what can be made again from the user's files. */
export const cachePath = (...parts: string[]): WritablePath => homePath("cache", ...parts);

function limitBytes(): number {
  const megabytes = Number(process.env.MISSTEP_CACHE_MB || DEFAULT_LIMIT_MB);
  if (!(megabytes >= 0))
    throw new InputError(
      `MISSTEP_CACHE_MB is "${process.env.MISSTEP_CACHE_MB}". Give a number of megabytes.`,
    );
  return megabytes * 1e6;
}

async function cachedFiles(folder = cachePath()): Promise<CachedFile[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const found = await Promise.all(
    entries.map(async (entry): Promise<CachedFile[]> => {
      const path = within(folder, entry.name);
      if (entry.isDirectory()) return cachedFiles(path);
      const info = entry.name !== TRIM_STAMP && (await lstat(path).catch(() => undefined));
      return info ? [{ path, bytes: info.size, usedAt: Math.max(info.atimeMs, info.mtimeMs) }] : [];
    }),
  );
  return found.flat();
}

export async function cacheUsage(): Promise<CacheUsage> {
  const parts = new Map<string, CacheUsage["parts"][number]>();
  let total = 0;
  for (const { path, bytes } of await cachedFiles()) {
    const name = relative(cachePath(), path).split(sep)[0].replace(/-\d+$/, "");
    const part = parts.get(name) ?? { name, files: 0, bytes: 0 };
    parts.set(name, { name, files: part.files + 1, bytes: part.bytes + bytes });
    total += bytes;
  }
  return { folder: cachePath(), bytes: total, limitBytes: limitBytes(), parts: [...parts.values()] };
}

/** Empties the folder, and keeps it: it may be a link to a larger disk. */
export async function clearCache(): Promise<void> {
  for (const name of await readdir(cachePath()).catch(() => []))
    await rm(cachePath(name), { recursive: true, force: true });
}

/** Deletes the files that were used longest ago, until the rest fit the limit. */
export async function trimCache(): Promise<void> {
  let room = limitBytes();
  const newestFirst = (await cachedFiles()).sort((a, b) => b.usedAt - a.usedAt);
  for (const { path, bytes } of newestFirst) if ((room -= bytes) < 0) await rm(path, { force: true });
}

export async function trimCacheIfDue(): Promise<void> {
  const stamp = cachePath(TRIM_STAMP);
  const last = await lstat(stamp).catch(() => undefined);
  if (last && Date.now() - last.mtimeMs < TRIM_EVERY_MS) return;
  await mkdir(cachePath(), { recursive: true });
  await writeFile(stamp, "");
  await trimCache();
}
