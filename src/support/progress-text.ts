import type { Progress } from "./job";
import { formatDuration } from "./words";

/** Words a run's progress, with the time left at the pace seen so far. */
export function progressNarrator(now: () => number = Date.now): (progress: Progress) => string {
  let first: (Progress & { time: number }) | undefined;
  return (progress) => {
    const { message, done, total } = progress;
    // The pace counts from the first report of a stage, so rows taken over from an earlier run don't flatter it.
    if (first?.message !== message) first = { ...progress, time: now() };
    if (!total) return done > 0 ? `${message}: ${done.toLocaleString("en-US")}` : message;
    const text = `${message}: ${Math.floor((100 * done) / total)}%`;
    const seconds = (now() - first.time) / 1000;
    if (seconds < 1 || done <= first.done || done >= total) return text;
    return `${text}, ${formatDuration((seconds * (total - done)) / (done - first.done))} left`;
  };
}
