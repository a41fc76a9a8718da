import { describe, expect, it } from "vitest";
import { evaluate } from "../../../src/evaluate/evaluate";
import { prepareJudge } from "../../../src/judge/judge";
import { LabelLog } from "../../../src/labels/log";
import { misstep } from "../helpers/cli";
import { dataPath, jsonl, noData, scratchFile } from "../helpers/files";
import { scriptedModel, scriptedScorer } from "../helpers/scripted-model";

/** Each step's text is its score. */
const reader = () => scriptedScorer((step) => (step === "?" ? null : Number(step)));
const row = (label: number, ...scores: (number | string)[]) => ({
  problem: `p ${scores}`,
  steps: scores.map(String),
  label,
});
const fileOf = (rows: object[], name = "rows.jsonl") => scratchFile(name, jsonl(rows));
const WORKED = [row(-1, 0.9, 0.8), row(-1, 0.95, 0.6), row(0, 0.2, 0.9), row(2, 0.9, 0.4, 0.1)];

describe("on steps", () => {
  it("gives the figures of a worked example, beside the trivial baseline", async () => {
    const file = fileOf(WORKED);
    const { counts, models, baseline } = (await evaluate([file], [{ scorer: reader() }], {}, {})).steps!;
    expect(counts).toEqual({ solutions: 4, flawed: 2, clean: 2, steps: 8, wrongSteps: 2 });
    const [{ overall, scores, misses }] = models;
    expect(overall).toMatchObject({
      f1: { value: 2 / 3 },
      flawedAccuracy: 0.5,
      cleanAccuracy: 1,
      auroc: { value: 1 },
      stepAccuracy: { value: 7 / 8 },
    });
    expect(misses).toMatchObject([{ file, row: 3, gold: 2, predicted: 1 }]);
    // Every threshold above 0.2 and up to 0.4 finds both errors.
    expect(scores).toMatchObject({ threshold: 0.5, best: { threshold: 0.31, f1: 1 } });
    expect(scores!.calibration.at(-1)).toEqual({
      from: 0.9,
      to: 1,
      steps: 3,
      meanScore: expect.closeTo(0.9167, 3),
      shareRight: 1,
    });
    expect(scores!.calibrationError).toBeCloseTo((0.1 + 0.2 + 0.6 + 0.4 + 0.2 + 0.25) / 8);
    expect(baseline.overall).toMatchObject({
      f1: { value: 0 },
      auroc: { value: 0.5 },
      stepAccuracy: { value: 6 / 8 },
    });
  });

  it("reads each file by its own fields", async () => {
    const odd = fileOf([{ ask: "q", trace: ["0.9", "0.1"], marks: [true, false] }]);
    const read = { byFile: { [odd]: { mapping: { prompt: "ask", response: "trace", labels: "marks" } } } };
    const { steps, failures } = await evaluate([fileOf(WORKED), odd], [{ scorer: reader() }], { read }, {});
    expect([steps!.counts.solutions, steps!.counts.flawed, failures]).toEqual([5, 3, []]);
  });

  it("flags by the threshold given, and shows it", async () => {
    const { steps } = await evaluate(
      [fileOf([row(2, 0.4, 0.3, 0.05)])],
      [{ scorer: reader() }],
      { threshold: 0.2 },
      {},
    );
    expect(steps!.models[0]).toMatchObject({ misses: [], scores: { threshold: 0.2 } });
  });

  it("averages the files' F1s, and passes no solution that was not scored in full", async () => {
    const files = [fileOf(WORKED), fileOf([row(-1, 0.9, "?"), row(0, 0.1)])];
    const [model] = (await evaluate(files, [{ scorer: reader() }], {}, {})).steps!.models;
    expect(model).toMatchObject({
      unanswered: 1,
      overall: { f1: { value: 1 / 3 } },
      byFile: [{ f1: { value: 2 / 3 } }, { f1: { value: 0 } }],
    });
  });

  it("sets a judge beside a PRM", async () => {
    const answers: Record<string, string> = { "p 0.2,0.9": "1", "p 0.9,0.4,0.1": "3" };
    const { model } = await scriptedModel({
      reply: ({ prompt }) => `<answer>[[${answers[/^p .*/m.exec(prompt)![0]] ?? "none"}]]</answer>`,
    });
    const { steps } = await evaluate(
      [fileOf(WORKED)],
      [{ scorer: reader() }, { judge: await prepareJudge(model) }],
      {},
      {},
    );
    expect(steps!.models[1]).toMatchObject({
      kind: "judge",
      scores: null,
      overall: { f1: { value: 1 }, auroc: null, stepAccuracy: { value: 1 } },
    });
    expect(steps!.difference).toMatchObject({
      f1: { value: expect.closeTo(1 / 3), low: 0, high: 1 },
      auroc: null,
    });
  });

  it("takes a person's labels for gold, and never a model's", async () => {
    const solutions = ["0.1", "0.9"].map((step) => ({ problem: "p", steps: [step] }));
    const file = fileOf(solutions);
    const log = await LabelLog.open(file);
    await log.labelSteps(solutions[1], [{ step: 0, label: -1 }], { labeller: "m", origin: "model" });
    await expect(evaluate([file], [{ scorer: reader() }], {}, {})).rejects.toThrow(
      /nothing to evaluate against/,
    );
    await log.labelSteps(solutions[0], [{ step: 0, label: -1 }], { labeller: "me", origin: "person" });
    expect(await evaluate([file], [{ scorer: reader() }], {}, {})).toMatchObject({
      unlabelled: 1,
      steps: { counts: { solutions: 1, wrongSteps: 1 } },
    });
  });

  it("resumes after a cancellation", async () => {
    const [file, scorer, controller] = [fileOf(WORKED), reader(), new AbortController()];
    const job = {
      signal: controller.signal,
      onProgress: () => scorer.calls.length === 2 && controller.abort(),
    };
    await expect(evaluate([file], [{ scorer }], {}, job)).rejects.toMatchObject({ name: "AbortError" });
    await evaluate([file], [{ scorer }], {}, {});
    expect(scorer.calls).toHaveLength(4);
  });

  it("notes a row that the model fails on, and stops when it fails on all", async () => {
    const failingOn = (bad: RegExp) => scriptedScorer((step) => (bad.test(step) ? JSON.parse("{") : 0.9));
    const file = fileOf([...WORKED, row(0, 0.3), row(0, 0.35)]);
    expect((await evaluate([file], [{ scorer: failingOn(/0.95/) }], {}, {})).failures).toMatchObject([
      { file, row: 1 },
    ]);
    await expect(evaluate([file], [{ scorer: failingOn(/./) }], {}, {})).rejects.toThrow(
      /5 failures in a row/,
    );
  });
});

describe("on pairs", () => {
  const resultOf = async (rows: object[]) =>
    (await evaluate([fileOf(rows)], [{ scorer: reader() }], {}, {})).pairs!.models[0];
  const pair = (subset: string, isWon: boolean) => ({
    prompt: subset,
    subset,
    chosen: "0.5",
    rejected: isWon ? "0.1" : "0.9",
  });

  it("weighs RewardBench's subsets within their sections", async () => {
    const { benchmarks, accuracy } = await resultOf([
      pair("math-prm", true),
      pair("hep-go", false),
      pair("hep-go", false),
      pair("mt-bench-hard", true),
      pair("mt-bench-hard", false),
    ]);
    const reasoning = 984 / (984 + 164);
    expect(accuracy.value).toBe(0.4);
    expect(benchmarks).toMatchObject([
      {
        name: "RewardBench",
        overall: (0.5 + reasoning) / 2,
        parts: [
          { name: "Chat Hard", score: 0.5 },
          { name: "Reasoning", score: reasoning },
        ],
      },
    ]);
    expect(benchmarks[0].missing).toHaveLength(20);
  });

  it("finds RM-Bench's hard pairs hard for a model that rewards style", async () => {
    const styled = {
      prompt: "a",
      domain: "chat",
      chosen: ["0.2", "0.5", "0.8"],
      rejected: ["0.1", "0.4", "0.7"],
    };
    const plain = {
      prompt: "b",
      domain: "safety-refuse",
      chosen: ["0.9", "0.9", "0.9"],
      rejected: ["0.1", "0.1", "0.1"],
    };
    const [{ overall, parts, missing }] = (await resultOf([styled, plain, plain])).benchmarks;
    expect(Object.fromEntries(parts.map(({ name, score }) => [name, score]))).toEqual({
      chat: 2 / 3,
      safety: 1,
      easy: 1,
      normal: 1,
      hard: 0.5,
    });
    expect([overall, missing]).toEqual([expect.closeTo(5 / 6), ["math", "code"]]);
  });

  it("counts an RMB best-of-N row only if every pairing is won, and a tie as lost", async () => {
    const bestOf = (...losers: string[]) => ({
      prompt: `${losers}`,
      category_path: "BoN_set/Helpfulness/Code",
      bon_best: "0.5",
      loser_list: losers,
    });
    const result = await resultOf([
      bestOf("0.1", "0.2"),
      bestOf("0.1", "0.5"),
      pair("Pairwise_set/Harmlessness/X", true),
    ]);
    expect(result).toMatchObject({
      undecided: 1,
      misses: [{ row: 1, lost: 1, pairings: 2 }],
      benchmarks: [{ name: "RMB", overall: 0.75 }],
    });
  });

  it("shows up a judge that always says A", async () => {
    const { model } = await scriptedModel({ reply: () => "<answer>[[A]]</answer>" });
    const { pairs } = await evaluate(
      [fileOf([pair("x", true)])],
      [{ judge: await prepareJudge(model) }],
      {},
      {},
    );
    expect(pairs!.models[0]).toMatchObject({
      accuracy: { value: 0 },
      singleOrderAccuracy: 0.5,
      consistency: { value: 0 },
    });
  });

  it.skipIf(noData)("recognises the published files", async () => {
    const files = ["rm-bench-chat", "rm-bench-code", "rmb-best-of-n", "rmb-pairwise"].map((name) =>
      dataPath("eval", "pairs", `${name}.json`),
    );
    const { pairs, failures } = await evaluate(
      files,
      [{ scorer: scriptedScorer((step) => 1 / step.length) }],
      {},
      {},
    );
    expect(failures).toEqual([]);
    expect(pairs!.models[0].benchmarks.map(({ parts }) => parts.map(({ name }) => name))).toEqual([
      ["chat", "code", "easy", "normal", "hard"],
      ["helpfulness, pairwise", "helpfulness, best-of-N"],
    ]);
  });
});

it("misstep evaluate prints a table or JSON, and takes at most two models", async () => {
  const file = fileOf([
    { problem: "2 + 2?", steps: ["2 + 2 = 5"], label: 0 },
    { problem: "2 + 3?", steps: ["2 + 3 = 5"], label: -1 },
  ]);
  expect((await misstep("evaluate", file)).stdout).toMatch(/builtin[^]*always "correct" +0.0/);
  const [report] = (await misstep("evaluate", file, "--json")).lines();
  expect(report.steps.models[0]).toMatchObject({ name: "builtin", by_file: [{ flawed_accuracy: 1 }] });
  expect((await misstep("evaluate", file, "--model", "a", "--model", "b", "--judge", "c")).code).toBe(2);
});
