import { LRUCache } from "lru-cache";
import { LabelLog } from "../labels/log";

const logs = new LRUCache<string, Promise<LabelLog>>({ max: 16 });

/** A source's label log, up to date. It is read whole only once, and shared by all who ask. */
export async function currentLog(source: string): Promise<LabelLog> {
  if (!logs.has(source)) logs.set(source, LabelLog.open(source));
  try {
    const log = await logs.get(source)!;
    await log.refresh();
    return log;
  } catch (error) {
    logs.delete(source);
    throw error;
  }
}
