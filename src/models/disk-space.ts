import { statfs } from "node:fs/promises";
import { RunError } from "../support/errors";
import { formatBytes } from "../support/words";

/** Fails now rather than after minutes of writing. A file system that cannot tell is given the benefit of the doubt. */
export async function requireSpace(folder: string, bytes: number): Promise<void> {
  const disk = await statfs(folder).catch(() => null);
  if (!disk?.blocks || disk.bavail * disk.bsize >= bytes) return;
  throw new RunError(
    `The disk is too full: ${folder} needs ${formatBytes(bytes)}, and only ${formatBytes(disk.bavail * disk.bsize)} is free.`,
  );
}
