import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

let folder: string | undefined;

/** A path in the proof's own folder. */
export const at = (...parts: string[]): string =>
  join((folder ??= mkdtempSync(join(tmpdir(), "misstep-proof-"))), ...parts);

export function check(holds: boolean, claim: string): void {
  console.log(`${holds ? "ok    " : "FAILED"} ${claim}`);
  if (!holds) process.exitCode = 1;
}

export const skip = (reason: string): void => console.log(`skipped ${reason}`);

export const readJson = <T>(...path: string[]): T => JSON.parse(readFileSync(join(...path), "utf8"));

export interface Metrics {
  learnt: boolean;
  better: boolean | null;
  steps: number;
  workers: number;
  sharded: boolean;
  weights_changed: number;
  eval_loss: number;
  eval_balanced_accuracy: number;
}

export const metricsOf = (output: string): Metrics => readJson(output, "metrics.json");

/** For what several parts need, and only the first should make. */
export function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}
