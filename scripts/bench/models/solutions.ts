import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { Solution } from "../../../src/solution/types";

const evalFile = (...parts: string[]): Buffer =>
  readFileSync(join(process.env.MISSTEP_DATA ?? "", "eval", ...parts));

export function processBench(): Solution[] {
  return ["gsm8k", "math", "olympiadbench", "omnimath"]
    .flatMap((subset): Solution[] => JSON.parse(evalFile("processbench-dev", `${subset}.json`).toString()))
    .map(({ problem, steps }) => ({ problem, steps }));
}

/** The middle item of each of `amount` equal stretches. */
export function evenlySpaced<T>(items: T[], amount: number): T[] {
  return Array.from(
    { length: amount },
    (_, index) => items[Math.floor(((index + 0.5) * items.length) / amount)],
  );
}

/** The samples of each problem in the pools. */
export function pools(): Solution[][] {
  return ["gsm8k", "math500"]
    .flatMap((name) =>
      gunzipSync(evalFile("pools", `${name}.jsonl.gz`))
        .toString()
        .trim()
        .split("\n"),
    )
    .map((line) => JSON.parse(line))
    .map(({ problem, candidates }) => candidates.map(({ steps }: Solution) => ({ problem, steps })));
}

/** The start of the first of QwQ's traces that is long enough, with a step for each paragraph. */
export function longTrace(characters: number): Solution {
  const { problem, solution } = gunzipSync(
    readFileSync(join(process.env.MISSTEP_DATA ?? "", "traces", "aime24-qwq-32b.jsonl.gz")),
  )
    .toString()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .find(({ solution }) => solution.length >= characters);
  return { problem, steps: solution.slice(0, characters).split(/\n\n+/).filter(Boolean) };
}
