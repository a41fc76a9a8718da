import { checkpoint, type Job } from "../../support/job";
import type { Backend } from "./backend";
import type { KvCache } from "./caches/cache";

const SHORT_REPLAY = 16;

/** A run of tokens that a model has read, with its cache. One call at a time may use it. */
export class Sequence {
  private readonly tokens: number[] = [];
  private readonly outputs = new Map<number, Float32Array>();
  private readonly cache: KvCache;

  /** `keepsOutputs` suits hidden states, which are small; logits are not. */
  constructor(
    readonly backend: Backend,
    private readonly keepsOutputs: boolean,
  ) {
    this.cache = backend.newCache();
  }

  sharedWith(tokens: number[]): number {
    let shared = 0;
    while (shared < tokens.length && tokens[shared] === this.tokens[shared]) shared++;
    return shared;
  }

  /** The model's output at each of `positions`, which ascend. Only tokens that it has not read yet are run. */
  async read(tokens: number[], positions: number[], job: Job): Promise<Float32Array[]> {
    const shared = this.sharedWith(tokens);
    const unknown = positions.find((position) => position >= shared || !this.outputs.has(position));
    if (unknown !== undefined) {
      const start = Math.min(shared, unknown);
      await this.cut(start);
      // A recurrent model goes back to a saved state. It saves one here too, since other inputs may branch here.
      if (start - this.tokens.length > SHORT_REPLAY)
        await this.extend(tokens.slice(this.tokens.length, start), [], job);
      await this.extend(tokens.slice(this.tokens.length, positions.at(-1)! + 1), positions, job);
    }
    const outputs = positions.map((position) => this.outputs.get(position)!);
    if (!this.keepsOutputs) this.outputs.clear();
    return outputs;
  }

  dispose(): void {
    this.cache.dispose();
  }

  private async cut(length: number): Promise<void> {
    await this.cache.cut(length);
    this.tokens.length = this.cache.length;
    for (const position of this.outputs.keys()) if (position >= length) this.outputs.delete(position);
  }

  private async extend(tokens: number[], positions: number[], job: Job): Promise<void> {
    for (let done = 0; done < tokens.length;) {
      await checkpoint(job);
      const [past, left] = [this.tokens.length, tokens.length - done];
      // Even chunks, since a short last one would read all the weights for a few tokens.
      const chunk = tokens.slice(
        done,
        done + Math.ceil(left / Math.ceil(left / this.backend.chunkSize(past, left))),
      );
      const reads = positions.filter((position) => position >= past && position < past + chunk.length);
      const outputs = await this.backend.run(
        this.cache,
        chunk,
        reads.map((position) => position - past),
      );
      reads.forEach((position, index) => this.outputs.set(position, outputs[index]));
      this.tokens.push(...chunk);
      done += chunk.length;
    }
  }
}
