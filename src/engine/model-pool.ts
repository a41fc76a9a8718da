import type { ModelRequest } from "../models/types";
import type { Job } from "../support/job";

interface Loaded<Model> {
  model: Promise<Model>;
  users: number;
}

/** Shares open models between calls. Only the one used last stays in memory when idle: they take gigabytes. */
export class ModelPool<Model extends { dispose(): Promise<void> }> {
  private readonly loaded = new Map<string, Loaded<Model>>();

  constructor(private readonly open: (request: ModelRequest, job: Job) => Promise<Model>) {}

  async use<T>(request: ModelRequest, job: Job, work: (model: Model) => Promise<T>): Promise<T> {
    const key = JSON.stringify([request.model, request.device, request.apiKey]);
    let entry = this.loaded.get(key);
    if (!entry) {
      // Other calls may come to wait for this model, so loading is neither cancelled nor held back with the first.
      const quiet = { onNotice: job.onNotice, onProgress: job.onProgress };
      entry = { model: this.dropIdle().then(() => this.open(request, quiet)), users: 0 };
      this.loaded.set(key, entry);
      entry.model.catch(() => this.loaded.delete(key));
    }
    entry.users++;
    try {
      const model = await entry.model;
      job.signal?.throwIfAborted();
      return await work(model);
    } finally {
      entry.users--;
    }
  }

  /** Also needed before a model's files are replaced or removed. */
  async dropIdle(): Promise<void> {
    const idle = [...this.loaded].filter(([, { users }]) => users === 0);
    for (const [key] of idle) this.loaded.delete(key);
    await Promise.allSettled(idle.map(async ([, { model }]) => (await model).dispose()));
  }
}
