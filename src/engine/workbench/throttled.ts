/** The share of the time that may go into working a result out again while its data streams in. */
const SHARE = 0.1;

/** A costly result. It is always that of the present `key`, but may lag behind the data's `version`. */
export class Throttled<T> {
  private last?: { key: string; version: unknown; value: T; keepUntil: number };

  /** `onStale` says that an old result was given, and that it is worth asking again. */
  constructor(private readonly onStale: () => void) {}

  async get(key: string, version: unknown, compute: () => T | Promise<T>): Promise<T> {
    const { last } = this;
    const started = performance.now();
    if (last?.key === key && (last.version === version || started < last.keepUntil)) {
      if (last.version !== version) this.onStale();
      return last.value;
    }
    const value = await compute();
    this.last = { key, version, value, keepUntil: started + (performance.now() - started) / SHARE };
    return value;
  }
}
