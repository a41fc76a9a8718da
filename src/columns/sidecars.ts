import { stat } from "node:fs/promises";
import { stampOf } from "../datasets/containers/folder";
import { companionsOf } from "../support/companions";
import type { Job } from "../support/job";
import type { Catalogue } from "./catalogue";
import { LATEST_SCORES } from "./definitions/sidecars";
import { ResultIndex } from "./result-index";
import type { SidecarColumn } from "./types";

/** The score file beside `source` that was written last, by any model, here or on another machine. */
export async function latestScoreFile(source: string): Promise<string | undefined> {
  const paths = await companionsOf(source, "scores");
  const timeOf = async (path: string): Promise<number> =>
    (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;
  const times = await Promise.all(paths.map(timeOf));
  return paths[times.indexOf(Math.max(...times))];
}

/** The result files beside one dataset. Each is indexed when it is first needed. */
export class Sidecars {
  private readonly indexes = new Map<string, ResultIndex>();
  private readonly revisions = new Map<string, string>();
  private readonly reading = new Map<string, Promise<unknown>>();

  constructor(
    private readonly source: string,
    private readonly catalogue: Catalogue,
  ) {}

  /** Changes when the file does. */
  async stampOf(sidecar: string): Promise<string> {
    const path = await this.pathOf(sidecar);
    return path ? `${path} ${await stampOf(path)} ${this.revisionOf(sidecar)}` : "none";
  }

  async exists(sidecar: string): Promise<boolean> {
    const path = await this.pathOf(sidecar);
    return path !== undefined && (await stat(path).catch(() => undefined)) !== undefined;
  }

  /** As far as it has been read. */
  indexOf(sidecar: string): ResultIndex | undefined {
    return this.indexes.get(sidecar);
  }

  /** Reads what is new in it. */
  update(sidecar: string, job: Job): Promise<ResultIndex | undefined> {
    const read = (): Promise<ResultIndex | undefined> => this.read(sidecar, job);
    const result = (this.reading.get(sidecar) ?? Promise.resolve()).then(read, read);
    this.reading.set(sidecar, result);
    return result;
  }

  private async read(sidecar: string, job: Job): Promise<ResultIndex | undefined> {
    const path = await this.pathOf(sidecar);
    if (!path) return void this.indexes.delete(sidecar);
    let index = this.indexes.get(sidecar);
    const isRedefined = this.revisions.get(sidecar) !== this.revisionOf(sidecar);
    if (index?.path !== path || isRedefined || (await index.wasRewritten())) {
      this.revisions.set(sidecar, this.revisionOf(sidecar));
      this.indexes.set(sidecar, (index = new ResultIndex(path, this.columnsOf(sidecar))));
    }
    await index.readMore(job);
    return index;
  }

  private columnsOf(sidecar: string): SidecarColumn[] {
    return this.catalogue.all.filter(
      (column): column is SidecarColumn => "sidecar" in column && column.sidecar === sidecar,
    );
  }

  private revisionOf(sidecar: string): string {
    return this.columnsOf(sidecar)[0]?.revision ?? "";
  }

  private async pathOf(sidecar: string): Promise<string | undefined> {
    return sidecar === LATEST_SCORES ? latestScoreFile(this.source) : sidecar;
  }
}
