import { mkdir } from "node:fs/promises";
import { loadImages } from "../../solution/images";
import { writeFile } from "../../support/disk";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import { count, excerpt } from "../../support/words";
import { within, type WritablePath } from "../../support/writable-path";
import type { PrmRow } from "./rows";

const IMAGE_FOLDER = "images";

/** Copies the rows' images beside a bundle's rows, each once and named by its content, so that the bundle can be moved. */
export class BundleImages {
  private readonly written = new Set<string>();
  private readonly missing = new Map<string, string | undefined>();

  constructor(private readonly dataFolder: WritablePath) {}

  /** The row as its script reads it. */
  async take({ shown, ...row }: PrmRow): Promise<object> {
    if (!shown) return row;
    const { uses, urls } = await loadImages(shown, true);
    for (const { path, seen, reason } of uses) if (!seen) this.missing.set(path, reason);
    const images: string[] = [];
    for (const url of urls) images.push(await this.write(url));
    return images.length > 0 ? { ...row, images } : row;
  }

  tellOfMissing(job: Job): void {
    const [[path, reason] = []] = this.missing;
    if (path === undefined) return;
    job.onNotice?.(
      `${count(this.missing.size, "image")} cannot be read, and the bundle has only the text of their rows. The first is ${excerpt(path, 80)}: ${reason}.`,
    );
  }

  private async write(url: string): Promise<string> {
    const path = `${IMAGE_FOLDER}/${fingerprint(url)}.${/^data:image\/(\w+)/i.exec(url)![1].toLowerCase()}`;
    if (this.written.has(path)) return path;
    await mkdir(within(this.dataFolder, IMAGE_FOLDER), { recursive: true });
    await writeFile(within(this.dataFolder, path), url.slice(url.indexOf(",") + 1), "base64");
    this.written.add(path);
    return path;
  }
}
