import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { appendFile, open, rename, rm, stat } from "node:fs/promises";
import { downloadFile } from "@huggingface/hub";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { HttpError, withRetries } from "../http";
import { askHub, type Connection } from "./connection";

export interface HubFile {
  path: string;
  size: number;
  /** The SHA-256 of a large file, or git's SHA-1 of a small one. */
  checksum: string;
}

export interface Download {
  connection: Connection;
  commit: string;
  file: HubFile;
  destination: string;
  /** Told how many of the file's bytes are here. */
  onBytes(bytes: number): void;
}

export const partialPath = (destination: string): string => `${destination}.incomplete`;
export const sizeOf = async (path: string): Promise<number> =>
  (await stat(path).catch(() => null))?.size ?? 0;

/** Takes up where an earlier try stopped. The file gets its name only once its checksum is right. */
export async function download(request: Download, job: Job): Promise<void> {
  const { connection, file, destination } = request;
  const partial = partialPath(destination);
  await appendFile(partial, "");
  for (let before = await sizeOf(partial); before < file.size; before = await sizeOf(partial)) {
    await withRetries(() => fetchRest(request, partial, job), job).catch(async (error: unknown) => {
      // A long download on a poor line may break many times; only failures without progress count.
      if (!(error instanceof HttpError) || (await sizeOf(partial)) <= before) throw error;
    });
  }
  if ((await checksumOf(partial, file, job)) !== file.checksum) {
    await rm(partial);
    throw new RunError(
      `${file.path} of ${connection.repo} arrived damaged: its checksum is wrong. Import again to download it afresh.`,
    );
  }
  await rename(partial, destination);
}

function fetchRest(
  { connection, commit, file, onBytes }: Download,
  partial: string,
  job: Job,
): Promise<void> {
  return askHub(connection, job, async (hubFetch, alive) => {
    let received = await sizeOf(partial);
    if (received >= file.size) return;
    const blob = await downloadFile({
      ...connection,
      revision: commit,
      path: file.path,
      xet: false,
      fetch: hubFetch,
    });
    if (!blob) throw new HttpError(`${connection.repo} has no ${file.path} any more.`, 404);
    const output = await open(partial, "a");
    try {
      for await (const piece of blob.slice(received).stream()) {
        await output.appendFile(piece);
        onBytes((received += piece.length));
        alive();
      }
    } finally {
      await output.close();
    }
    if (received < file.size) throw new HttpError(`The download of ${file.path} broke off.`, null);
  });
}

async function checksumOf(path: string, { checksum, size }: HubFile, job: Job): Promise<string> {
  const hash = checksum.length === 64 ? createHash("sha256") : createHash("sha1").update(`blob ${size}\0`);
  for await (const piece of createReadStream(path, { highWaterMark: 2 ** 22, signal: job.signal }))
    hash.update(piece);
  return hash.digest("hex");
}
