import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { renameWithRetry } from "../../support/atomic-file";
import { appendFile, openToWrite, rm } from "../../support/disk";
import { RunError } from "../../support/errors";
import { lockFile } from "../../support/file-lock";
import type { Job } from "../../support/job";
import { suffixed, type WritablePath } from "../../support/writable-path";
import { HttpError, withRetries } from "../http";
import { askHub, type Connection, hubRefusal } from "./connection";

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
  destination: WritablePath;
  /** Told how many of the file's bytes are here. */
  onBytes(bytes: number): void;
}

const PATIENCE_MS = 300_000;

export const partialPath = (destination: WritablePath): WritablePath => suffixed(destination, ".incomplete");
export const sizeOf = async (path: string): Promise<number> =>
  (await stat(path).catch(() => null))?.size ?? 0;

/** Waits while another import is downloading the same file, for as long as that one gets on. Gives the way to unlock. */
export async function awaitTurn({ destination, onBytes }: Download, job: Job): Promise<() => Promise<void>> {
  for (let [seen, movedAt] = [-1, Date.now()]; ; await sleep(250, undefined, { signal: job.signal })) {
    try {
      return await lockFile(destination);
    } catch (error) {
      const size = await sizeOf(partialPath(destination));
      if (size !== seen) [seen, movedAt] = [size, Date.now()];
      if (!(error instanceof RunError) || Date.now() - movedAt > PATIENCE_MS) throw error;
      onBytes(size);
    }
  }
}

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
  await renameWithRetry(partial, destination);
}

function fetchRest(
  { connection, commit, file, onBytes }: Download,
  partial: WritablePath,
  job: Job,
): Promise<void> {
  return askHub(connection, job, async (hubFetch, alive) => {
    let received = await sizeOf(partial);
    if (received >= file.size) return;
    const address = `${connection.hubUrl}/${connection.repo}/resolve/${commit}/${encodeURI(file.path)}`;
    const range = received > 0 && { range: `bytes=${received}-${file.size - 1}` };
    const response = await hubFetch(address, { headers: { "accept-encoding": "identity", ...range } });
    if (response.status === 404) throw new HttpError(`${connection.repo} has no ${file.path} any more.`, 404);
    if (!response.ok) throw hubRefusal(connection, response.status, response.statusText);
    // Some mirrors ignore the range, and send the whole file.
    if (response.status !== 206) received = 0;
    const output = await openToWrite(partial, received > 0 ? "a" : "w");
    try {
      for await (const piece of response.body ?? []) {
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
