import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { dataPath } from "../helpers/files";

// How a model's inputs are written down when a release is pinned, and again when they are compared.

const digestOf = (value: unknown) =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 8);

/** All that decides a model's scores: each step's feature vector and words, and whether it declines the text. */
export function inputsOf({ inputs, unfamiliar }) {
  return {
    features: inputs.map(({ dense }) =>
      Array.from<number>(dense).map((value) => Number(value.toFixed(4)) + 0),
    ),
    words: digestOf(inputs.map(({ words }) => [...words])),
    unfamiliar,
  };
}

/** Public data is not committed, so only a digest of each solution's inputs is. */
export const digestOfInputs = (reading) => digestOf(inputsOf(reading));

export const readZipped = (path: string) =>
  gunzipSync(readFileSync(path))
    .toString()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** Real solutions, by their file. They are cut at blank lines, so that no change to the splitter shows here. */
export function publicSolutions(): [string, { problem: string; steps: string[] }[]][] {
  return ["eval/processbench-dev", "correct", "traces"].flatMap((folder) =>
    readdirSync(dataPath(folder))
      .filter((name) => !/anchors|distill/.test(name))
      .map((name): [string, any[]] => {
        const path = dataPath(folder, name);
        const rows = name.endsWith(".gz") ? readZipped(path) : JSON.parse(readFileSync(path, "utf8"));
        return [
          `${folder}/${name}`,
          rows.map(({ problem, steps, solution }) => ({ problem, steps: steps ?? solution.split(/\n\n+/) })),
        ];
      }),
  );
}
