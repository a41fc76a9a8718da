import { existsSync } from "node:fs";
import { mkdir, readFile } from "node:fs/promises";
import { dirname, relative } from "node:path";
import { getRepoFolderName } from "@huggingface/hub";
import { renameWithRetry, writeFileAtomically } from "../../support/atomic-file";
import { link, rm, symlink } from "../../support/disk";
import { within, type WritablePath } from "../../support/writable-path";
import { hubCachePath } from "./places";

export const isCommit = (text: string): boolean => /^[0-9a-f]{40}$/.test(text);

/** One repository in the cache that the hub's own tools use, so that neither they nor we download a file twice. */
export class RepoCache {
  readonly folder: WritablePath;

  constructor(id: string) {
    this.folder = within(hubCachePath(), getRepoFolderName({ name: id, type: "model" }));
  }

  blob(checksum: string): WritablePath {
    return within(this.folder, "blobs", checksum);
  }

  snapshot(commit: string, file = ""): WritablePath {
    return within(this.folder, "snapshots", commit, file);
  }

  /** The folder of what an earlier download of this revision left, if any. */
  async lastSnapshot(revision: string): Promise<string | undefined> {
    const commit = isCommit(revision)
      ? revision
      : (await readFile(this.ref(revision), "utf8").catch(() => "")).trim();
    return isCommit(commit) && existsSync(this.snapshot(commit)) ? this.snapshot(commit) : undefined;
  }

  async remember(revision: string, commit: string): Promise<void> {
    if (revision === commit || (await this.lastSnapshot(revision)) === this.snapshot(commit)) return;
    await writeFileAtomically(this.ref(revision), commit);
  }

  /** Windows allows symbolic links only in developer mode, and some disks have no links at all. */
  async publish(checksum: string, commit: string, file: string): Promise<void> {
    const [blob, path] = [this.blob(checksum), this.snapshot(commit, file)];
    await mkdir(dirname(path), { recursive: true });
    await rm(path, { force: true });
    await symlink(relative(dirname(path), blob), path)
      .catch(() => link(blob, path))
      .catch(() => renameWithRetry(blob, path));
  }

  private ref(revision: string): WritablePath {
    return within(this.folder, "refs", revision);
  }
}
