import * as sync from "node:fs";
import * as fs from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { companionKind } from "./companions";
import { errorCode } from "./errors";
import { isSameFile } from "./same-file";
import { unguarded, type WritablePath } from "./writable-path";

// The only module that may import what changes or deletes a file. Node's functions keep their names here, but take
// only a WritablePath. Those at the end take any path, because they cannot destroy anything.

type Content = Parameters<typeof fs.writeFile>[1];
type WriteOptions = BufferEncoding | { flag?: "wx"; flush?: boolean };

export const writeFile = (path: WritablePath, content: Content, options?: WriteOptions): Promise<void> =>
  fs.writeFile(path, content, options);
export const appendFile = (
  path: WritablePath,
  content: string | Uint8Array,
  options?: { flush: boolean },
): Promise<void> => fs.appendFile(path, content, options);
export const openToWrite = (path: WritablePath, flags: "w" | "a" | "a+" | "r+"): Promise<fs.FileHandle> =>
  fs.open(path, flags);
export const createWriteStream = (path: WritablePath, options?: { flush: boolean }): sync.WriteStream =>
  sync.createWriteStream(path, options);
export const truncate = (path: WritablePath, length: number): Promise<void> => fs.truncate(path, length);
export const copyFile = (from: string, to: WritablePath): Promise<void> => fs.copyFile(from, to);
export const link = (from: string, to: WritablePath): Promise<void> => fs.link(from, to);
export const symlink = (target: string, path: WritablePath): Promise<void> => fs.symlink(target, path);
export const rename = (from: WritablePath, to: WritablePath): Promise<void> => fs.rename(from, to);
export const rm = (path: WritablePath, options?: sync.RmOptions): Promise<void> => fs.rm(path, options);
export const unlink = (path: WritablePath): Promise<void> => fs.unlink(path);
export const touch = (path: WritablePath): Promise<void> => fs.utimes(path, new Date(), new Date());

export const openToRead = (path: string): Promise<fs.FileHandle> => fs.open(path, "r");
export const openToReadSync = (path: string): number => sync.openSync(path, "r");
export const writeToDescriptor = (file: number, bytes: Uint8Array): void => sync.writeFileSync(file, bytes);

/** A label log is only ever appended to, and nothing else is appended to in this way. */
export async function openLabelLog(path: string): Promise<fs.FileHandle> {
  if (companionKind(path) !== "labels") throw new Error(`${path} is not named as a label log`);
  return fs.open(path, "a+");
}

/** A new, empty folder among the system's temporary files. */
export async function temporaryFolder(prefix: string): Promise<WritablePath> {
  return unguarded(await fs.mkdtemp(join(tmpdir(), prefix)));
}

/** Creates a file and takes its name away at once, so that it goes with its descriptor even after a crash. */
export function openNameless(path: string): number {
  const file = sync.openSync(path, "wx+");
  sync.unlinkSync(path);
  return file;
}

/** Copies a folder, and leaves alone the files that are there already. */
export const copyMissing = (from: string, to: string): Promise<void> =>
  fs.cp(from, to, { recursive: true, force: false });

/** Moves a file, also to another disk. Fails with EEXIST rather than replace one. */
export async function moveWithoutReplacing(from: string, to: string): Promise<void> {
  // Where case does not count, a name that differs only in case is taken by the file itself.
  if (from.toLowerCase() === to.toLowerCase() && (await isSameFile(from, to))) return fs.rename(from, to);
  // Unlike a rename, a link and an exclusive copy both refuse a name that is taken.
  await fs.link(from, to).catch(async (error: unknown) => {
    if (errorCode(error) === "EEXIST") throw error;
    await fs.copyFile(from, to, fs.constants.COPYFILE_EXCL);
    const { atime, mtime } = await fs.stat(from);
    await fs.utimes(to, atime, mtime);
  });
  await fs.unlink(from);
}
