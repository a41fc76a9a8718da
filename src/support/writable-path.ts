import { isAbsolute, join, relative, sep } from "node:path";
import { InputError } from "./errors";

declare const writable: unique symbol;

/**
 * A path that may be written, replaced or deleted: `disk.ts` takes no other. `guardOutput` gives one for a user's
 * path, and `homePath` and `cachePath` for Misstep's own folders.
 */
export type WritablePath = string & { readonly [writable]: true };

/** The linter lets only the guard, and the modules that name Misstep's own folders, import this. */
export const unguarded = (path: string): WritablePath => path as WritablePath;

/** A place inside a writable folder. Names that come from a download or an archive cannot lead out of it. */
export function within(folder: WritablePath, ...parts: string[]): WritablePath {
  const path = join(folder, ...parts);
  const way = relative(folder, path);
  if (way.split(sep)[0] === ".." || isAbsolute(way))
    throw new InputError(`Cannot write "${join(...parts)}": it leads out of ${folder}.`);
  return unguarded(path);
}

/** A working file that stands beside a writable one. */
export function suffixed(
  path: WritablePath,
  suffix: ".lock" | ".earlier" | ".incomplete" | ".replaced.partial",
): WritablePath {
  return unguarded(path + suffix);
}
