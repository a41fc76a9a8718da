import { setTimeout as sleep } from "node:timers/promises";
import type { SampleTable } from "../../columns/table";
import { isCancellation } from "../../support/errors";
import type { Job } from "../../support/job";

/** Columns that are in the cache arrive within this, and need not be shown as missing first. */
const GRACE_MS = 150;

interface Fill {
  names: string[];
  controller: AbortController;
  rowsDone: number;
  isOver: boolean;
}

/** Fills in the background the columns that the open views want, and stops a pass that none wants any more. */
export class Fills {
  private readonly wanted = new Map<string, string[]>();
  private fills: Fill[] = [];

  constructor(
    private readonly table: SampleTable,
    /** No pass starts before this. */
    private readonly ready: Promise<unknown>,
    private readonly job: Job & { signal: AbortSignal },
    private readonly onEnd: (error?: unknown) => void,
  ) {}

  /** How many rows the slowest pass has read; null if none is under way. */
  get rowsDone(): number | null {
    const running = this.fills.filter(({ isOver }) => !isOver);
    return running.length > 0 ? Math.min(...running.map(({ rowsDone }) => rowsDone)) : null;
  }

  /** Replaces what `owner` wanted before. Resolves when they are filled, or have turned out to take a while. */
  async want(owner: string, names: string[]): Promise<void> {
    this.wanted.set(owner, names);
    const all = new Set([...this.wanted.values()].flat());
    this.fills = this.fills.filter((fill) => fill.names.some((name) => all.has(name)) || this.drop(fill));
    const missing = names.filter((name) => !this.fills.some((fill) => fill.names.includes(name)));
    if (missing.length === 0) return;
    const fill = { names: missing, controller: new AbortController(), rowsDone: 0, isOver: false };
    this.fills.push(fill);
    const done = this.run(fill);
    if (this.table.values("row").isComplete) await Promise.race([done, sleep(GRACE_MS)]);
  }

  private async run(fill: Fill): Promise<void> {
    const signal = AbortSignal.any([this.job.signal, fill.controller.signal]);
    const job: Job = { ...this.job, signal, onProgress: ({ done }) => (fill.rowsDone = done) };
    const error = await this.ready.then(() => this.table.fill(fill.names, job)).catch((error) => error);
    fill.isOver = true;
    this.onEnd(error && !isCancellation(error) ? error : undefined);
  }

  /** Old searches and whole texts are let go. Other columns are small, and may be the inputs of wanted ones. */
  private drop({ names, controller }: Fill): false {
    controller.abort();
    for (const name of names) {
      const { isLong, isInternal, type } = this.table.catalogue.get(name);
      if (isLong || (isInternal && type === "boolean")) this.table.forget(name);
    }
    return false;
  }
}
