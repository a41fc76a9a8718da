import { Session } from "node:inspector/promises";

const SAMPLE_MICROSECONDS = 500;

/**
 * Starts profiling this thread. The function that it gives stops that, and tells the longest stretch, in
 * milliseconds, in which code from `folder` was on the stack. The event loop's delay cannot tell whose it is.
 */
export async function watchOwnBlocks(folder: string): Promise<() => Promise<number>> {
  const inspector = new Session();
  inspector.connect();
  await inspector.post("Profiler.enable");
  await inspector.post("Profiler.setSamplingInterval", { interval: SAMPLE_MICROSECONDS });
  await inspector.post("Profiler.start");
  return async () => {
    const { nodes, samples = [], timeDeltas = [] } = (await inspector.post("Profiler.stop")).profile;
    const own = new Set<number>();
    // A node comes before its children.
    for (const { id, callFrame, children = [] } of nodes) {
      if (own.has(id) || callFrame.url.includes(folder)) for (const each of [id, ...children]) own.add(each);
    }
    if (own.size === 0) throw new Error(`No code from ${folder} was seen to run.`);
    let [stretch, longest] = [0, 0];
    for (const [at, node] of samples.entries()) {
      stretch = own.has(node) ? stretch + (timeDeltas[at + 1] ?? 0) : 0;
      longest = Math.max(longest, stretch);
    }
    return longest / 1000;
  };
}
