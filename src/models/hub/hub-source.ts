import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { listFiles, modelInfo } from "@huggingface/hub";
import { InputError, RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { sum } from "../../support/numbers";
import { folderSource, type Source } from "../checkpoint/source";
import { requireSpace } from "../disk-space";
import { HttpError, withRetries } from "../http";
import { isCommit, RepoCache } from "./cache";
import { askHub, connect, type Connection, hubUrl } from "./connection";
import { awaitTurn, download, type HubFile, partialPath, sizeOf } from "./download";

export interface HubId {
  repo: string;
  revision: string;
}

/** No part may be empty or start with a dot, since these names become paths in the cache. */
const SAFE_PATH = /^\w[\w.+ -]*(\/\w[\w.+ -]*)*$/;
const HUB_SITE = /^(?:(?:https?:\/\/)?(?:www\.)?(?:huggingface|hf)\.co\/|hf:\/\/)/i;
const PAGE = /(?<=^[^/]+\/[^/]+)\/(?:tree|blob|resolve|commits?)\/(refs\/\w+\/[^/]+|[^/]+).*$/;

/** Reads "owner/name", "owner/name@revision", or the address of any of a model's pages on the hub or the mirror in use. */
export function parseHubId(text: string): HubId | undefined {
  const mirror = `${hubUrl()}/`;
  const site = text.startsWith(mirror) ? mirror : HUB_SITE.exec(text)?.[0];
  const id = site
    ? text
        .slice(site.length)
        .replace(/\/?(?:[?#].*)?$/, "")
        .replaceAll(/%2F/gi, "/")
        .replace(PAGE, "@$1")
    : text;
  const [, repo, revision = "main"] = /^(\w[\w.-]*\/\w[\w.-]*)(?:@(.+))?$/.exec(id) ?? [];
  return repo && SAFE_PATH.test(revision) ? { repo, revision } : undefined;
}

/** A repository whose files are downloaded as they are asked for. Without a connection, the cached copy. */
export async function hubSource(
  { repo, revision }: HubId,
  token: string | undefined,
  job: Job,
): Promise<Source> {
  const cache = new RepoCache(repo);
  const cached = await cache.lastSnapshot(revision);
  const cachedSource = async (folder: string): Promise<Source> => ({
    ...(await folderSource(folder)),
    name: repo,
  });
  if (/^(1|true|yes|on)$/i.test(process.env.HF_HUB_OFFLINE ?? "")) {
    if (cached) return cachedSource(cached);
    throw new InputError(
      `${repo} is not a folder here or in the hub's cache, and HF_HUB_OFFLINE forbids a download.`,
    );
  }
  const connection = await connect(repo, token);
  let listing: Listing;
  try {
    listing = await withRetries(() => listRepo(connection, revision, job), job, cached ? 0 : 2);
  } catch (error) {
    if (!cached || !(error instanceof HttpError)) throw error;
    job.onNotice?.(`${error.message} Using the copy in ${cached}.`);
    return cachedSource(cached);
  }
  const { commit, files } = listing;

  async function fetchFiles(paths: string[]): Promise<string[]> {
    const missing: HubFile[] = [];
    for (const file of files.filter(({ path }) => paths.includes(path)))
      if (!(await isWhole(cache.snapshot(commit, file.path), file))) missing.push(file);
    if (missing.length > 0) {
      await downloadAll(missing, connection, commit, cache, job);
      await cache.remember(revision, commit);
    }
    return paths.map((path) => cache.snapshot(commit, path));
  }
  return { name: repo, isLocal: false, files: files.map(({ path }) => path), fetch: fetchFiles };
}

async function isWhole(path: string, { size }: HubFile): Promise<boolean> {
  return existsSync(path) && (await sizeOf(path)) === size;
}

interface Listing {
  commit: string;
  files: HubFile[];
}

function listRepo(connection: Connection, revision: string, job: Job): Promise<Listing> {
  return askHub(connection, job, async (fetch) => {
    const { sha: commit } = await modelInfo({
      ...connection,
      name: connection.repo,
      revision,
      additionalFields: ["sha"],
      fetch,
    });
    if (!isCommit(commit)) throw new RunError("it named no commit");
    const files: HubFile[] = [];
    for await (const { type, path, size, oid, lfs } of listFiles({
      ...connection,
      revision: commit,
      recursive: true,
      fetch,
    })) {
      const checksum = lfs?.oid ?? oid ?? "";
      if (type === "file" && SAFE_PATH.test(path)) files.push({ path, size: lfs?.size ?? size, checksum });
    }
    return { commit, files };
  });
}

async function downloadAll(
  files: HubFile[],
  connection: Connection,
  commit: string,
  cache: RepoCache,
  job: Job,
): Promise<void> {
  // The hub hides the checksums of a gated model's files from those who may not download them.
  const hidden = files.find(({ checksum }) => !/^([0-9a-f]{40}|[0-9a-f]{64})$/.test(checksum));
  if (hidden) {
    throw new InputError(
      `${connection.hubUrl} gave no checksum for ${hidden.path} of ${connection.repo}. If the model is gated, accept its terms and set HF_TOKEN.`,
    );
  }
  const blobs = files.map(({ checksum }) => cache.blob(checksum));
  const total = sum(files.map(({ size }) => size));
  const present = sum(await Promise.all([...blobs, ...blobs.map(partialPath)].map(sizeOf)));
  await mkdir(dirname(blobs[0]), { recursive: true });
  await requireSpace(cache.folder, total - present);
  // An import may still have a question after it has read the configuration, but none once the download has begun.
  const isConfiguration = files.every(({ path }) => path.endsWith(".json"));
  const message = `${isConfiguration ? "Reading the configuration of" : "Downloading"} ${connection.repo}`;
  let finished = 0;
  for (const [index, file] of files.entries()) {
    const destination = blobs[index];
    const onBytes = (bytes: number): void => job.onProgress?.({ message, done: finished + bytes, total });
    const request = { connection, commit, file, destination, onBytes };
    const unlock = await awaitTurn(request, job);
    try {
      if (!(await isWhole(cache.snapshot(commit, file.path), file))) {
        if (!(await isWhole(destination, file))) await download(request, job);
        await cache.publish(file.checksum, commit, file.path);
      }
    } finally {
      await unlock();
    }
    finished += file.size;
  }
}
