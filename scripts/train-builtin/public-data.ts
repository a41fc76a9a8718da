import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { splitSteps } from "../../src/solution/split";
import type { Solution } from "../../src/solution/types";

/** A solution with the probability that each step is right; null where no one says. */
export interface Labelled extends Solution {
  targets: (number | null)[];
}

export interface DevSolution extends Solution {
  id: string;
  subset: string;
  /** The first wrong step; −1 for none. */
  label: number;
}

const DEV_SUBSETS = ["gsm8k", "math", "olympiadbench", "omnimath"];

/** The folder of public data, or null after saying that there is none. */
export function dataFolder(): string | null {
  if (!process.env.MISSTEP_DATA) console.log("Skipped: set MISSTEP_DATA to the folder of public data.");
  return process.env.MISSTEP_DATA || null;
}

export function readRows<Row>(path: string): Row[] {
  const lines = gunzipSync(readFileSync(path)).toString().trim().split("\n");
  return lines.map((line) => JSON.parse(line));
}

interface TrainingRow extends Solution {
  labels?: (number | null)[];
  scores?: number[];
  gold?: string;
}

export function readTrainingSet(data: string, name: string): (Labelled & { gold?: string })[] {
  return readRows<TrainingRow>(join(data, "train", `${name}.jsonl.gz`)).map(
    ({ problem, steps, labels, scores, gold }) => ({ problem, steps, gold, targets: labels ?? scores! }),
  );
}

/** GSM8K's reference solutions, a step to a line. */
export function readReferences(data: string): Labelled[] {
  return readRows<{ question: string; answer: string }>(join(data, "train", "gsm8k-reference.jsonl.gz")).map(
    ({ question, answer }) => {
      const steps = answer.split("\n");
      return { problem: question, steps, targets: steps.map(() => 1) };
    },
  );
}

export function readDevQuarter(data: string): DevSolution[] {
  return DEV_SUBSETS.flatMap((subset) => {
    const rows: DevSolution[] = JSON.parse(
      readFileSync(join(data, "eval", "processbench-dev", `${subset}.json`), "utf8"),
    );
    return rows.map((row) => ({ ...row, subset }));
  });
}

/** A set of `correct/` or `traces/`, split as a user's file would be. */
export function readWritten(data: string, name: string): (Solution & { text: string; gold?: string })[] {
  return readRows<{ problem: string; solution: string; gold?: string }>(join(data, `${name}.jsonl.gz`)).map(
    ({ problem, solution, gold }) => ({
      problem,
      gold,
      text: solution,
      steps: splitSteps(solution).map(({ text }) => text),
    }),
  );
}

const gistOf = (problem: string): string => problem.toLowerCase().replace(/[^a-z\d]/g, "");

/** A test for the problems of `eval/`, on which nothing may be trained. */
export function evaluatedProblems(data: string): (problem: string) => boolean {
  const pools = ["gsm8k", "math500"].flatMap((pool) =>
    readRows<Solution>(join(data, "eval", "pools", `${pool}.jsonl.gz`)),
  );
  const gists = new Set([...readDevQuarter(data), ...pools].map(({ problem }) => gistOf(problem)));
  return (problem) => gists.has(gistOf(problem));
}
