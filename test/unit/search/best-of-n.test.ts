import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { bestOfN } from "../../../src/search/best-of-n";
import { accuracyCurve } from "../../../src/search/curve";
import { recordedNames } from "../../../src/search/pools";
import { exportWinners } from "../../../src/search/winners";
import { misstep } from "../helpers/cli";
import { dataPath, jsonl, noData, scratchFile } from "../helpers/files";
import { scriptedScorer } from "../helpers/scripted-model";

const candidate = (answer: string, ...scores: number[]) => ({
  steps: scores.map((_, at) => (at === scores.length - 1 ? `\\boxed{${answer}}` : "Work.")),
  step_scores: { prm: scores },
});
const poolFile = (...pools: object[][]) =>
  scratchFile(
    "pool.jsonl",
    jsonl(pools.map((candidates, at) => ({ problem: `p${at}`, gold: "1/2", candidates }))),
  );

describe("the curve", () => {
  it("agrees with going through every subset", async () => {
    const pool = [
      ["a", 0.5],
      ["a", 0.45],
      ["b", 0.8],
      ["b", 0.1],
      ["b", 0.02],
      ["c", 0.7],
      ["a", 0.93],
    ].map(([answer, score]) => ({
      answer: `\\text{${answer}}`,
      score: Number(score),
      correct: answer === "a",
    }));
    const subsets = Array.from({ length: 2 ** pool.length }, (_, bits) =>
      pool.filter((_, at) => (bits >> at) & 1),
    );
    function shareOfWins(subset: typeof pool, weigh: (scores: number[]) => number) {
      const parties = [...new Set(subset.map(({ answer }) => answer))].map((answer) =>
        subset.filter((sample) => sample.answer === answer),
      );
      const weights = parties.map((party) => weigh(party.map(({ score }) => score)));
      const tied = parties.filter((_, at) => weights[at] === Math.max(...weights));
      return tied.filter(([sample]) => sample.correct).length / tied.length;
    }
    for (const point of await accuracyCurve([pool], 50_000, 0, {})) {
      const drawn = subsets.filter((subset) => subset.length === point.n);
      const near = (value: (subset: typeof pool) => number) =>
        expect.closeTo(drawn.reduce((total, subset) => total + value(subset), 0) / drawn.length, 2);
      expect(point).toEqual({
        n: point.n,
        vote: near((subset) => shareOfWins(subset, (scores) => scores.length)),
        bestOfN: near((subset) => shareOfWins(subset, (scores) => Math.max(...scores))),
        weightedVote: near((subset) => shareOfWins(subset, (scores) => scores.reduce((a, b) => a + b))),
        oracle: near((subset) => Number(subset.some(({ correct }) => correct))),
      });
    }
  });

  it("counts equal answers as one, and missing answers as none", async () => {
    const blank = { steps: ["No idea"], step_scores: { prm: [0.9] } };
    const file = poolFile([
      candidate("0.5", 0.2),
      candidate("\\frac{1}{2}", 0.2),
      candidate("3", 0.3),
      blank,
      blank,
      blank,
    ]);
    const { curve, match } = await bestOfN(file, { recorded: "prm" }, {}, {});
    expect(curve[0]).toEqual({ n: 1, vote: 1 / 3, bestOfN: 1 / 3, weightedVote: 1 / 3, oracle: 1 / 3 });
    expect(curve[5]).toEqual({ n: 6, vote: 1, bestOfN: 0, weightedVote: 1, oracle: 1 });
    expect(match).toEqual({ accuracy: 1, voteN: 6, bestOfN: null });
  });
});

it("ranks a long solution with a short one under min, and below it under product", async () => {
  const file = poolFile([candidate("0.5", ...Array(20).fill(0.9)), candidate("3", 0.9, 0.9)]);
  const byMin = await bestOfN(file, { recorded: "prm" }, {}, {});
  expect(byMin).toMatchObject({
    reducer: "min",
    ranked: [{ candidates: [{ score: 0.9 }, { score: 0.9 }] }],
    curve: [{}, { bestOfN: expect.closeTo(0.5) }],
  });
  expect(await bestOfN(file, { recorded: "prm" }, { reducer: "product" }, {})).toMatchObject({
    reducer: "product",
    curve: [{}, { bestOfN: 0 }],
  });
});

it("pools rows that share a problem, scores them with a model and exports the winners", async () => {
  const rows = [
    ["p", "\\boxed{1}"],
    ["q", "\\boxed{8} sure"],
    ["p ", "\\boxed{2} sure"],
    ["q", "\\boxed{2}"],
  ];
  const file = scratchFile(
    "rows.jsonl",
    jsonl(rows.map(([problem, response]) => ({ problem, response, gold: "2" }))),
  );
  const report = await bestOfN(
    file,
    { scorer: scriptedScorer((step) => (step.includes("sure") ? 0.9 : 0.4)) },
    {},
    {},
  );
  expect(report.ranked.map(({ candidates }) => candidates.map(({ row }) => row))).toEqual([
    [2, 0],
    [1, 3],
  ]);
  const out = `${file}.winners.jsonl`;
  expect(await exportWinners(file, report, { out, onlyCorrect: false }, {})).toBe(2);
  await exportWinners(file, report, { out }, {});
  expect(JSON.parse(readFileSync(out, "utf8")).messages.at(-1)).toEqual({
    role: "assistant",
    content: "\\boxed{2} sure",
  });
  await expect(exportWinners(file, report, { out: file }, {})).rejects.toThrow(/is the input/);
  writeFileSync(file, readFileSync(file, "utf8").replace("{2} sure", "{3}"));
  await expect(exportWinners(file, report, { out }, {})).rejects.toThrow(/has changed/);
});

it("grades a row by the gold answer of another, and by its own verdict where only a reader could tell", async () => {
  const row = (answer, more) => ({ problem: "Which river?", response: `\\boxed{${answer}}`, ...more });
  const rows = [
    row("Loire River", { correct: true }),
    row("Seine", { correct: true }),
    row("Upper Loire", { correct: false }),
    row("Loire", { gold: "Loire" }),
  ];
  const report = await bestOfN(
    scratchFile("rows.jsonl", jsonl(rows)),
    { scorer: scriptedScorer(() => 0.5) },
    {},
    {},
  );
  expect(report.ranked[0].candidates.map(({ correct }) => correct)).toEqual([true, false, false, true]);
});

describe("misstep best-of-n", () => {
  it("says what a file lacks", async () => {
    const pool = [candidate("1", 0.5), candidate("2", 0.6)];
    const ungraded = scratchFile("pool.jsonl", jsonl([{ problem: "p", candidates: pool }]));
    for (const [file, name, message] of [
      [poolFile(pool), "other", "It has: prm"],
      [poolFile([pool[0]]), "prm", "more than one sample"],
      [ungraded, "prm", "no gold answers"],
    ]) {
      expect(await misstep("best-of-n", file, "--recorded", name)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(message),
      });
    }
    expect(
      (await misstep("best-of-n", ungraded, "--recorded", "prm", "--ranking")).lines()[0].ranked[0]
        .candidates[0],
    ).toMatchObject({ answer: "2", correct: null });
  });

  it.skipIf(noData)("prints the curve of a published pool", async () => {
    const file = dataPath("eval", "pools", "gsm8k.jsonl.gz");
    expect(await recordedNames(file, {}, {})).toHaveLength(5);
    const [{ problems, curve }] = (
      await misstep("best-of-n", file, "--recorded", "qwen2.5-math-prm", "--json")
    ).lines();
    expect([problems, Object.keys(curve[31])]).toEqual([
      149,
      ["n", "vote", "best_of_n", "weighted_vote", "oracle"],
    ]);
    expect(curve[31].best_of_n).toBeGreaterThan(curve[0].best_of_n);
  });
});
