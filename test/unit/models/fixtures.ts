import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { Decoder } from "../../../src/models/decoder/decoder";
import { CHUNKS } from "../../../src/models/decoder/imported-backend";
import { importModel } from "../../../src/models/import/import-model";
import { openLocalLanguageModel } from "../../../src/models/language/open";
import { createSampler } from "../../../src/models/language/sampler";
import { resolveModel } from "../../../src/models/store";
import type { DeviceChoice, ImportRequest } from "../../../src/models/types";
import { openPrmScorer } from "../../../src/scoring/prm/open";
import type { Scorer } from "../../../src/scoring/types";
import type { Solution } from "../../../src/solution/types";
import type { Job } from "../../../src/support/job";
import { scratchDir } from "../helpers/files";

// So that the longest reference solution takes more than one chunk.
CHUNKS.cpu.ofSmallModel = 128;

// The models are tiny: a second thread would only wait for the first.
process.env.MISSTEP_THREADS ??= "1";

export const fixture = (...parts: string[]) => join(import.meta.dirname, "../../fixtures/models", ...parts);

/** What transformers gave; see test/reference/generate.py. */
export const expected = JSON.parse(readFileSync(fixture("expected.json"), "utf8"));
export const solutions: Solution[] = expected.solutions;
export const expectedFor = (checkpoint: string) =>
  expected.prms.find((prm: any) => prm.checkpoint === checkpoint);

/** Imports a fixture, or any folder, at fp32 unless told otherwise. Gives the model's folder. */
export async function imported(checkpoint: string, request: Partial<ImportRequest> = {}, job: Job = {}) {
  const source = /^[\w-]+$/.test(checkpoint) ? fixture(checkpoint) : checkpoint;
  const out = join(scratchDir(), "model");
  expect(await importModel({ source, out, precision: "fp32", ...request }, job)).toHaveProperty("model");
  return out;
}

export function copyOf(checkpoint: string) {
  const folder = join(scratchDir(), checkpoint);
  cpSync(fixture(checkpoint), folder, { recursive: true });
  return folder;
}

export function editJson(folder: string, file: string, changes: object) {
  const path = join(folder, file);
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), ...changes }));
  return folder;
}

const opened: { dispose(): Promise<void> }[] = [];
afterAll(() => Promise.all(opened.map((model) => model.dispose())));

export async function scorerFor(model: string, device: DeviceChoice = "cpu", job: Job = {}) {
  const scorer = await openPrmScorer({ model, device }, job);
  opened.push(scorer);
  return scorer;
}

export async function languageModelFor(model: string, device: DeviceChoice = "cpu") {
  const languageModel = await openLocalLanguageModel({ model, device }, {});
  opened.push(languageModel);
  return languageModel;
}

export async function scoresOf(scorer: Scorer, solution: Solution, job: Job = {}) {
  return (await scorer.score(solution, job)).steps.map(({ score }) => score);
}

export function expectClose(
  actual: ArrayLike<number | null> | null,
  wanted: ArrayLike<number | null>,
  tolerance = 1e-4,
) {
  expect(actual).toHaveLength(wanted.length);
  const gaps = Array.from(actual!, (value, at) => Math.abs((value ?? NaN) - (wanted[at] ?? NaN)));
  expect(Math.max(...gaps)).toBeLessThanOrEqual(tolerance);
}

/** Token ids, which `generate` does not show: bytes that are no valid text all decode alike. */
export async function greedyTokens(
  folder: string,
  prompt: number[],
  amount: number,
  device: DeviceChoice = "cpu",
) {
  const decoder = await Decoder.open((await resolveModel(folder)) as any, "logits", device, {});
  const [tokens, pick] = [[...prompt], createSampler({})];
  await decoder.use({}, async (read) => {
    while (tokens.length < prompt.length + amount)
      tokens.push(pick((await read(tokens, [tokens.length - 1]))[0]));
  });
  await decoder.dispose();
  return tokens.slice(prompt.length);
}
