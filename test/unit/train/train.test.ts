import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { LabelLog } from "../../../src/labels/log";
import { openScorer } from "../../../src/scoring/open";
import type { Job } from "../../../src/support/job";
import { sum } from "../../../src/support/numbers";
import { homePath } from "../../../src/support/paths";
import { readLabelledFile } from "../../../src/train/labelled-files";
import { splitByProblem } from "../../../src/train/split";
import { trainModel, type TrainRequest } from "../../../src/train/train";
import type { TrainingCurves } from "../../../src/train/types";
import { misstep } from "../helpers/cli";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";
import { imported } from "../models/fixtures";
import { fileOf, tellingRows } from "./rows";

const newFolder = () => join(scratchDir(), "mine");

async function train(files: string[], request: Partial<TrainRequest> = {}, job: Job = {}) {
  const out = newFolder();
  return { out, card: await trainModel({ files, out, model: { model: "builtin" }, ...request }, job) };
}

async function scoresOf(model: string, steps: string[], problem = "Find $x$ in a new case.") {
  const scorer = await openScorer({ model }, {});
  const scores = (await scorer.score({ problem, steps }, {})).steps.map(({ score }) => score);
  await scorer.dispose();
  return { scores: scores as number[], info: scorer.info };
}

const PROBE = ["Then $x_0 = 7$ by rule", "Then $x_1 = 8$ by eye", "Then $x_2 = 9$ by rule"];

describe("adapting the built-in model", () => {
  it("learns what the labels show, says that it is better, and gives an ordinary model", async () => {
    const curves: TrainingCurves[] = [];
    const { out, card } = await train([fileOf(tellingRows(120))], { onCurves: (now) => curves.push(now) });
    expect(card).toMatchObject({
      name: "mine",
      base: "builtin",
      method: "adapted",
      better: true,
      domainWeights: { "rows.jsonl": 1 },
    });
    expect(card.after.auroc!.low).toBeGreaterThan(card.before!.auroc!.high);
    expect(curves.map(({ loss }) => loss.length)).toEqual(card.curves.loss.map((_, at) => at + 1));
    const { scores, info } = await scoresOf(out, PROBE);
    expect(info).toMatchObject({ name: "mine", kind: "builtin", threshold: card.threshold });
    expect(scores.map((score) => score < card.threshold)).toEqual([false, true, false]);
    expect((await train([fileOf(tellingRows(40, { seed: 1 }))], { model: { model: out } })).card.base).toBe(
      "mine",
    );
  });

  it("says so when the labels follow no pattern", async () => {
    const { card } = await train([fileOf(tellingRows(80, { isNoise: true }))]);
    expect(card.better).toBe(false);
    expect(card.verdict).toMatch(/not significantly better|worse/);
  });

  it("claims nothing from a few held-out problems", async () => {
    expect((await train([fileOf(tellingRows(20))])).card).toMatchObject({
      better: false,
      verdict: expect.stringContaining("Too few problems"),
    });
  });

  it("repeats itself for one seed, and only for that", async () => {
    const file = fileOf(tellingRows(30));
    const graphOf = async (seed: number) =>
      readFileSync(join((await train([file], { seed })).out, "model.onnx"));
    const [first, again, other] = [await graphOf(1), await graphOf(1), await graphOf(2)];
    expect([first.equals(again), first.equals(other)]).toEqual([true, false]);
  });

  it("judges a kind of text once it has been trained on it", async () => {
    const rows = tellingRows(30).map((row) => ({
      ...row,
      problem: `这是一道关于数列的很难的题目 ${row.problem}`,
      steps: row.steps.map((step) => `我们可以由此得到下面的结果 ${step}`),
    }));
    const { out } = await train([fileOf(rows)]);
    expect((await scoresOf("builtin", rows[0].steps, rows[0].problem)).scores).toEqual([null, null, null]);
    expect((await scoresOf(out, rows[0].steps, rows[0].problem)).scores).not.toContain(null);
  });

  it("finds a folder that cannot be written before it reads a row", async () => {
    const file = fileOf(tellingRows(30));
    for (const out of [join(file, "mine"), `${file}.labels.jsonl`, join(scratchDir(), "m".repeat(250))]) {
      const onProgress = vi.fn();
      await expect(train([file], { out }, { onProgress })).rejects.toThrow(out);
      expect(onProgress).not.toHaveBeenCalled();
    }
  });

  it("leaves nothing behind when cancelled", async () => {
    const [controller, out] = [new AbortController(), newFolder()];
    const training = train(
      [fileOf(tellingRows(40))],
      { out, onCurves: () => controller.abort() },
      { signal: controller.signal },
    );
    await expect(training).rejects.toMatchObject({ name: "AbortError" });
    expect(existsSync(out)).toBe(false);
  });
});

describe("labels", () => {
  it("come from a log too, hard or soft, and are counted by origin", async () => {
    const rows = tellingRows(30);
    const source = fileOf(rows.map(({ labels, ...row }) => row));
    const log = await LabelLog.open(source);
    const origins = { person: 0, model: 0 };
    for (const [at, row] of rows.entries()) {
      const origin = at % 2 ? "model" : "person";
      const mark = (label: number) => ({
        label: label as 1 | -1,
        ...(origin === "model" && label < 0 && { probability: 0.25 }),
      });
      const changes = row.labels.flatMap((label, step) => (label === null ? [] : [{ step, ...mark(label) }]));
      await log.labelSteps(row, changes, { labeller: origin, origin });
      origins[origin] += changes.length;
    }
    const { solutions } = await readLabelledFile(log.path, {}, {});
    expect(new Set(solutions.flatMap(({ targets }) => targets))).toEqual(new Set([0, 0.25, 1]));
    expect(solutions.every(({ isCut }) => isCut)).toBe(true);
    const { card } = await train([source]);
    expect(card.labelOrigins).toEqual(origins);
  });

  it("are split by problem, with both kinds in every part", async () => {
    const rows = tellingRows(16);
    const { solutions } = await readLabelledFile(
      fileOf([...rows, ...rows.map((row) => ({ ...row, problem: ` ${row.problem}\n` }))]),
      {},
      {},
    );
    const parts = splitByProblem(solutions, 0);
    expect(parts.size).toBe(16);
    expect(splitByProblem(solutions.toReversed(), 0)).toEqual(parts);
    for (const part of ["training", "validation", "heldOut"]) {
      const targets = solutions
        .filter(({ key }) => parts.get(key) === part)
        .flatMap((solution) => solution.targets);
      expect(targets).toEqual(expect.arrayContaining([0, 1]));
    }
  });
});

it("counts chats that end alike as different problems, and caches their states apart", async () => {
  const rows = tellingRows(30).map(({ problem, labels }) => ({
    prompt: [
      { role: "user", content: problem },
      { role: "assistant", content: "It is 7." },
      { role: "user", content: "Are you sure?" },
    ],
    steps: ["Yes.", "Quite.", "It is 7."],
    labels,
  }));
  const states = () =>
    readdirSync(homePath(), { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".bin"));
  const model = { model: await imported("trl"), device: "cpu" as const };
  mkdirSync(homePath(), { recursive: true });
  const before = states().length;
  const { card } = await train([fileOf(rows)], { model });
  expect([sum(Object.values(card.problems)), states().length - before]).toEqual([30, 30]);
});

describe("domain reweighting", () => {
  it("gives a source of noise the least weight, and sound ones about the same", async () => {
    const rows = ["Sound", "alsoSound", "noise"].flatMap((domain, seed) =>
      tellingRows(60, { seed, domain, isNoise: domain === "noise" }),
    );
    const meta = fileOf(tellingRows(60, { seed: 9 }));
    const { code, lines } = await misstep(
      "train",
      fileOf(rows),
      "--meta",
      meta,
      "--out",
      newFolder(),
      "--json",
    );
    const [{ domain_weights: weights, curves }] = lines();
    expect(code).toBe(0);
    expect(weights.noise).toBeLessThan(0.5);
    expect(weights.Sound).toBeCloseTo(weights.alsoSound, 0);
    expect(curves.domain_weights[0].weights).toEqual([1, 1, 1]);
    expect(curves.domain_weights.at(-1).weights).toEqual(
      curves.domains.map((domain: string) => weights[domain]),
    );
  });
});

describe("a new head", () => {
  it.each([
    ["qwen3", false],
    ["trl", true],
  ])("on %s learns from hidden states, which it computes once", async (checkpoint, isPrm) => {
    const request = {
      model: {
        model: await imported(checkpoint, isPrm ? {} : { family: "language" }),
        device: "cpu" as const,
      },
    };
    const file = fileOf(tellingRows(60));
    const { out, card } = await train([file], request);
    expect(card).toMatchObject({ method: "head", better: true, rule: "first-below" });
    expect(card.before !== null).toBe(isPrm);
    const { scores, info } = await scoresOf(out, PROBE);
    expect(info.kind).toBe("prm");
    expect(scores[1]).toBeLessThan(Math.min(scores[0], scores[2]));

    const stamps = () =>
      readdirSync(homePath("cache"), { recursive: true, encoding: "utf8" })
        .filter((name) => name.endsWith(".bin"))
        .map((name) => statSync(homePath("cache", name)).ino);
    const before = stamps();
    expect((await train([file], request)).card.after).toEqual(card.after);
    expect(before.length).toBeGreaterThanOrEqual(60);
    expect(stamps()).toEqual(before);
  });
});

describe("misstep train", () => {
  const rows = tellingRows(30);
  const clean = rows.map((row) => ({ ...row, labels: [1, 1, 1] }));

  it("prints the card, stores the same one, and exits with 1 after a bad row", async () => {
    const out = newFolder();
    const file = scratchFile("rows.jsonl", `${jsonl(rows)}{oops\n`);
    const { code, lines, stderr } = await misstep("train", file, "--out", out, "--json");
    expect(code).toBe(1);
    expect(stderr).toContain("line 31");
    expect(lines()).toEqual([JSON.parse(readFileSync(join(out, "misstep-model.json"), "utf8")).card]);
    expect(lines()[0]).toMatchObject({
      data: [{ solutions: 30, bad_rows: 1 }],
      domain_weights: { "rows.jsonl": 1 },
    });
    expect((await misstep("train", file, "--out", out)).code).toBe(2);
    expect((await misstep("train", file, "--out", out, "--replace")).stdout).toMatch(
      /Held out +Before +After/,
    );
  });

  it.each([
    ["one class", () => [fileOf(clean)], "All 90 labelled steps are right. Training needs"],
    ["too few labels", () => [fileOf(rows.slice(0, 6))], "There are too few labels"],
    ["no labels", () => [fileOf(rows.map(({ labels, ...row }) => row))], "No step is labelled"],
    ["a missing file", () => [join(scratchDir(), "none.jsonl")], "no such file"],
    ["a server", () => [fileOf(rows), "--model", "http://127.0.0.1:1"], "cannot be trained here"],
    ["one source to weigh", () => [fileOf(rows), "--meta", fileOf(rows)], "all rows are from"],
    [
      "a one-sided trusted set",
      () => [fileOf(rows), fileOf(rows, "more.jsonl"), "--meta", fileOf(clean)],
      "at least 3 of each",
    ],
  ])("explains %s", async (_, args, message) => {
    expect(await misstep("train", ...args(), "--out", newFolder())).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });
});
