/** A failure whose message names the cause and is fit to show as it stands. The CLI exits with 1. */
export class RunError extends Error {
  override name = "RunError";
}

/** Bad usage, or an input that cannot be read at all. The CLI exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** A model that works has refused this one text, as too long for instance. It costs that row, and never the run. */
export class Refusal extends RunError {
  override name = "Refusal";
}

/** A model replied, but with nothing that can be used. It costs that row, and the run only if it keeps happening. */
export class UnusableReply extends RunError {
  override name = "UnusableReply";
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOSPC: "the disk is full; free some space and try again",
  EDQUOT: "the disk quota is used up; free some space and try again",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the folder is read-only",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "a part of the path is a file, not a folder",
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null)?.code;
}

/** The cause of any failure in plain words, without the path that a system error carries. */
export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[errorCode(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}

/** What to tell the user about any failure. */
export function messageOf(error: unknown): string {
  const path = (error as NodeJS.ErrnoException | null)?.path;
  return path && (errorCode(error) ?? "") in SYSTEM_CAUSES ? `${path}: ${causeOf(error)}` : causeOf(error);
}

export function isCancellation(error: unknown): boolean {
  return (error as Error | null)?.name === "AbortError";
}
