import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { auroc } from "../../../src/evaluate/auroc";
import { fingerprint } from "../../../src/support/hash";
import { seededRandom } from "../../../src/support/random";
import { judgedSteps } from "../../../src/train/calibrate";
import { labelledSteps } from "../../../src/train/examples";
import { FeatureTable } from "../../../src/train/feature-table";
import { measuresOf } from "../../../src/train/measures";
import { withSpool } from "../../../src/train/spool";
import { scratchDir } from "../helpers/files";

const random = seededRandom(5);
const below = (limit: number) => Math.floor(random() * limit);
const times = <T>(length: number, make: (at: number) => T) => Array.from({ length }, (_, at) => make(at));

it("a spool gives back records of any size, between additions too, and shows in no folder", async () => {
  const folder = scratchDir();
  await withSpool(join(folder, "out"), async (spool) => {
    const texts = [0, 7, 700_000, 700_001, 3_000_000, 1].map((size, at) => `${at}é`.repeat(size));
    for (const text of texts) expect(spool.readJson(spool.addJson(text)) === text).toBe(true);
    for (const text of texts) spool.addJson(text);
    expect(times(12, (at) => spool.readJson(at) === texts[at % 6])).not.toContain(false);
    expect(readdirSync(folder)).toEqual([]);
  });
});

it("a feature table gives back what it was given", async () => {
  const input = () => ({
    dense: Float32Array.from(times(5, random)),
    words: Uint16Array.from(times(below(4), () => below(2 ** 16))),
  });
  const solutions = times(300, (at) => ({
    problem: fingerprint(String(at % 40)),
    domain: `d${at % 3}`,
    inputs: times(1 + (at % 9), () => (random() < 0.1 ? null : input())),
    targets: times(1 + (at % 9), () => [null, 0, 1, 0.3][below(4)]),
  }));
  await withSpool(join(scratchDir(), "out"), async (spool) => {
    const table = new FeatureTable(spool);
    for (const solution of solutions) table.add(solution);
    expect([...table.steps]).toEqual(labelledSteps(solutions));
    expect([...table.solutions]).toEqual(solutions.map((one) => ({ ...one, problem: expect.any(String) })));
    expect(new Set([...table.solutions].map(({ problem }) => problem)).size).toBe(40);
  });
});

it("the AUROC of a redrawn sample is that of its steps, ties and repeats included", () => {
  const solutions = times(50, (at) => ({
    problem: String(at),
    targets: times(4, () => [null, 0, 1][below(3)]),
    scores: times(4, () => (random() < 0.1 ? null : below(6) / 5)),
  }));
  const measures = measuresOf({ solutions, rule: "first-below", threshold: 0.5 }, { right: 1, wrong: 1 });
  for (const size of [0, 1, 5, 50, 200]) {
    const sample = times(size, () => below(50));
    const steps = judgedSteps(sample.map((at) => solutions[at]));
    expect(measures.auroc(sample)).toBe(
      auroc(steps.map(({ score, target }) => ({ score, right: target > 0 }))),
    );
  }
});
