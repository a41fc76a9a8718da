/** Gives a function that starts `work`. Calls that come while it runs lead to one more round, however many they are. */
export function latestOnly(work: () => Promise<unknown>): () => void {
  let [isRunning, isWanted] = [false, false];
  async function run(): Promise<void> {
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      await work();
    }
    isRunning = false;
  }
  return () => {
    isWanted = true;
    if (!isRunning) void run();
  };
}
