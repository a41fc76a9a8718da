import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { auroc } from "../../../src/evaluate/auroc";
import { bootstrap } from "../../../src/evaluate/bootstrap";
import { processBenchScore } from "../../../src/evaluate/process-bench";
import { mean } from "../../../src/support/numbers";

const cases = (gold: number[], predicted: (number | null)[]) =>
  gold.map((label, at) => ({ gold: label, predicted: predicted[at] }));

describe("ProcessBench F1", () => {
  it("is the harmonic mean of the two accuracies", () => {
    const score = processBenchScore(cases([-1, -1, 0, 2], [-1, -1, 0, 1]));
    expect(score).toMatchObject({ flawedAccuracy: 0.5, cleanAccuracy: 1, flawed: 2, clean: 2 });
    expect(score.f1).toBeCloseTo(0.667, 3);
  });

  it("counts no answer as a miss, on clean solutions too", () => {
    expect(processBenchScore(cases([-1, 0], [null, null])).f1).toBe(0);
  });

  it("is unknown without both kinds of solution", () => {
    expect(processBenchScore(cases([0, 1], [0, 1]))).toMatchObject({ f1: null, flawedAccuracy: 1 });
  });
});

describe("AUROC", () => {
  it("equals the count over all pairs, ties included", () => {
    const step = fc.record({ score: fc.nat(6).map((n) => n / 6), right: fc.boolean() });
    fc.assert(
      fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
        const wins = steps
          .filter((a) => a.right)
          .flatMap((a) => steps.filter((b) => !b.right).map((b) => (1 + Math.sign(a.score - b.score)) / 2));
        if (wins.length === 0) expect(auroc(steps)).toBeNull();
        else expect(auroc(steps)).toBeCloseTo(mean(wins), 12);
      }),
    );
  });
});

describe("bootstrap", () => {
  const coins = Array.from({ length: 400 }, (_, at) => ({ heads: at % 2, problem: String(at % 4) }));
  const share = (sample: readonly { heads: number }[]) => mean(sample.map((coin) => coin.heads));

  it("gives the normal interval of a share, the same for one seed", async () => {
    const estimate = (await bootstrap(coins, share, {}))!;
    expect(estimate.value).toBe(0.5);
    expect(Math.abs(estimate.high - estimate.low - 2 * 1.96 * Math.sqrt(0.25 / 400))).toBeLessThan(0.01);
    expect(await bootstrap(coins, share, {})).toEqual(estimate);
  });

  it("draws whole problems, so that their copies add no certainty", async () => {
    const estimate = (await bootstrap(coins, share, {}, { groupBy: (coin) => coin.problem }))!;
    expect(estimate.high - estimate.low).toBeGreaterThanOrEqual(0.5);
  });
});
