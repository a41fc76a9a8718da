import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { JUDGES, measured, simulated } from "../../../scripts/bench/coverage-simulation";
import { drawFor } from "../../../src/engine/ask/results";
import { correctedMean } from "../../../src/estimate/corrected-mean";
import { LabelLog } from "../../../src/labels/log";
import { seededRandom } from "../../../src/support/random";
import { ask, row, rowsFile, spotsPeeking } from "../ask/helpers";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";

describe("the interval", () => {
  const simulate = (setting) => {
    const random = seededRandom(1);
    return measured(() => simulated({ samples: 600, ...setting }, random), setting.rate, 500);
  };

  it.each(["useless", "95% accurate", "perfect"])("covers the truth with a judge that is %s", (name) => {
    for (const [rate, labels] of [
      [0.02, 50],
      [0.02, 300],
      [0.5, 50],
    ])
      expect(simulate({ rate, labels, judge: JUDGES[name] }).coverage).toBeGreaterThanOrEqual(0.93);
  });

  it("is narrowed by a good judge, and allows for samples that share a problem", () => {
    const setting = { rate: 0.3, labels: 50, judge: JUDGES["95% accurate"] };
    expect(simulate(setting).width).toBeLessThan(0.7);
    expect(simulate({ ...setting, labels: 300, perProblem: 20 }).coverage).toBeGreaterThanOrEqual(0.93);
  });

  it("is halved by about as many more labels as it says", () => {
    const at = (labels) =>
      correctedMean(
        simulated({ rate: 0.3, labels, judge: JUDGES["80% accurate"], samples: 20_000 }, seededRandom(2)),
      );
    const [first, second] = [at(200), at(200 + at(200).labelsToHalve)];
    expect((second.high - second.low) / (first.high - first.low)).toBeCloseTo(0.5, 1);
  });

  it.each<any>(JSON.parse(readFileSync(fixturePath("ppi-values.json"), "utf8")))(
    "agrees with ppi-python: %#",
    (reference) => {
      const predicted = [...reference.judge].map(Number);
      const ours = correctedMean({
        predicted,
        truth: predicted.map((_, at) => (at < reference.truth.length ? Number(reference.truth[at]) : null)),
      });
      expect(ours.estimate).toBeCloseTo(reference.at_our_weight, 10);
      for (const figure of ["estimate", "low", "high"])
        expect(Math.abs(ours[figure] - reference[figure])).toBeLessThan(0.004);
    },
  );
});

describe("misstep estimate", () => {
  // One sample in five is bad. The judge flags those, and as many good ones.
  const rows = Array.from({ length: 1000 }, (_, at) => ({
    ...row(at),
    half: at < 500 ? "first" : "second",
    flag: at % 5 < 2,
    risk: at % 5 < 2 ? 0.9 : 0.1,
    kind: at % 5 < 2 ? "bad" : "fine",
    human: at % 100 < 10 ? at % 5 === 0 : null,
    human_kind: at % 100 < 10 ? (at % 5 === 0 ? "bad" : "fine") : null,
  }));
  const estimate = async (...flags) =>
    (await misstep("estimate", scratchFile("rows.jsonl", jsonl(rows)), "--json", ...flags)).lines();

  it.each(["flag", "risk > 0.5"])("corrects %s", async (column) => {
    const [line] = await estimate("--column", column, "--truth", "human");
    expect(line).toMatchObject({
      samples: 1000,
      labelled: 100,
      raw: 0.4,
      estimate: expect.closeTo(0.2),
      sensitivity: { mean: 1 },
      specificity: { mean: 0.75 },
    });
    expect(line.disagreements).toHaveLength(20);
  });

  it("gives a line for each group, and for each choice", async () => {
    expect(await estimate("--column", "flag", "--truth", "human", "--group-by", "half")).toMatchObject([
      { half: "first", labelled: 50 },
      { half: "second" },
    ]);
    expect(await estimate("--column", "kind", "--truth", "human_kind")).toMatchObject([
      { value: "bad", estimate: expect.closeTo(0.2) },
      { value: "fine" },
    ]);
  });

  it("gives no estimate without labels", async () => {
    expect(await estimate("--column", "flag")).toMatchObject([
      { raw: 0.4, labelled: 0, estimate: null, low: null },
    ]);
  });

  it("counts only answers on the draw, and none that shaped the question", async () => {
    const [path, server] = [rowsFile(60), await scriptedServer({ reply: spotsPeeking })];
    const tried = (await ask(path, server.url, "--try", "20")).lines().map(({ row }) => row);
    await ask(path, server.url);
    const draw = () => drawFor({ path, read: {}, labeller: "tester", column: "ask.cheats", count: 100 }, {});
    const labelled = async () =>
      (await misstep("estimate", path, "--column", "ask.cheats", "--json")).lines()[0].labelled;
    const { next, question, column } = await draw();
    expect(next.map(({ row }) => row).filter((row) => !tried.includes(row))).toHaveLength(40);
    expect(next).toHaveLength(40);
    const log = await LabelLog.open(path);
    for (const { key, row } of [...next.slice(0, 10), next[30]])
      await log.answer(
        { kind: "answer", column, question, sample: key, value: row % 3 === 0 },
        { labeller: "tester", origin: "person" },
      );
    expect(await labelled()).toBe(10);
    await ask(path, server.url, "--hide", "system");
    expect([await labelled(), (await draw()).next.length]).toEqual([0, 29]);
  });
});
