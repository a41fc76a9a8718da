import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readExample } from "../../../src/datasets/formats";
import { openDataset } from "../../../src/datasets/open";
import { RowError } from "../../../src/datasets/row-error";
import { dataPath, noData } from "../helpers/files";
import { readRows, readValues } from "../helpers/rows";

const one = async (value, options?) => (await readValues([value], options))[0];
const user = (content) => ({ role: "user", content });
const assistant = (content) => ({ role: "assistant", content });
const steps = ["Step 1: a", "Step 2: b"];

describe("step labels", () => {
  it.each([
    ["ProcessBench", { problem: "P?", steps, label: 1 }],
    ["TRL", { prompt: "P?", completions: steps, labels: [true, false] }],
    ["ones and zeros", { question: "P?", steps, labels: [1, 0] }],
    ["signs", { problem: "P?", solution: steps.join("\n"), step_labels: ["+", "-"] }],
    ["Math-Shepherd", { input: "P? Step 1: a ки\nStep 2: b ки", label: "P? Step 1: a +\nStep 2: b -" }],
    ["PRMBench", { modified_question: "P?", modified_process: steps, error_steps: [2] }],
    ["RLHFlow", { conversations: [user("P? Step 1: a"), assistant("+"), user("Step 2: b"), assistant("-")] }],
  ])("are read from %s", async (_, row) => {
    expect(await one(row)).toMatchObject({
      problem: "P?",
      attempts: [{ steps, labels: [1, -1], firstError: 1 }],
    });
  });

  it("stay unlabelled after the first error, and where a trainer ignores them", async () => {
    expect((await one({ problem: "p", steps: ["a", "b", "c"], label: 1 })).attempts[0].labels).toEqual([
      1,
      -1,
      null,
    ]);
    expect((await one({ prompt: "p", completions: steps, labels: [-100, 1] })).attempts[0]).toMatchObject({
      labels: [null, 1],
      firstError: undefined,
    });
  });

  it("take 0 as neutral in a file that has −1", async () => {
    const rows = await readValues(
      [
        [1, 0],
        [1, -1],
      ].map((labels) => ({ problem: "p", steps, labels })),
    );
    expect(rows[0].attempts[0].labels).toEqual([1, 0]);
  });

  it("keep PRM800K's error step, its alternatives and the steps after it", async () => {
    const completions = [
      { text: "fine", rating: 1 },
      { text: "wrong", rating: -1 },
      { text: "idle", rating: 0 },
    ];
    const question = { problem: "p", ground_truth_answer: "4", pre_generated_steps: ["wrong", "later"] };
    const example = await one({
      question,
      label: { steps: [{ completions, chosen_completion: null, human_completion: null }] },
    });
    expect(example).toMatchObject({
      goldAnswer: "4",
      attempts: [{ steps: ["wrong", "later"], labels: [-1, null], firstError: 0 }],
    });
    expect(example.attempts[0].alternatives[0].map(({ label }) => label)).toEqual([1, -1, 0]);
  });

  it("are soft in DreamPRM's training rows", async () => {
    const example = await one({
      id: 1,
      input: "p",
      add: steps.join("\n\n"),
      accuracy: 0.25,
      dataset: "ai2d",
      image_path: "a.png",
    });
    expect(example).toMatchObject({
      domain: "ai2d",
      images: ["a.png"],
      attempts: [{ steps, softLabels: [null, 0.25] }],
    });
  });

  it.each([
    [{ prompt: "p", completions: steps, labels: [true] }, '2 steps, but 1 entry in "labels"'],
    [{ problem: "p", steps, label: 2 }, "must be from -1 to 1"],
    [{ problem: "p", steps, labels: [1, "maybe"] }, '"labels[1]" is "maybe", which is not a label'],
    [{ problem: "p", steps: ["a", null] }, '"steps[1]" is missing'],
    [{ modified_question: "p", modified_process: steps, error_steps: [3] }, "names step 3 of 2 steps"],
    [{ input: "p Step 1: a ки", label: "p Step 1: b +" }, "does not line up"],
    [{ problem: "p", candidates: [{ steps, step_scores: { m: [1] } }] }, '1 entry in "step_scores.m"'],
  ])("that don't line up are an error", async (row, message) => {
    expect(await one(row)).toContain(message);
  });
});

describe("other shapes", () => {
  it("joins Alpaca's instruction and input", async () => {
    expect((await one({ instruction: "Add.", input: "1, 2", output: "3" })).problem).toBe("Add.\n1, 2");
  });

  it("takes `answer` as gold only beside a solution, or after ####", async () => {
    const rows = await readValues([
      { problem: "p", solution: "s", answer: 4 },
      { question: "p", answer: "2+2=4\n#### 4" },
      { question: "p", answer: "It is 4." },
    ]);
    expect(rows.map((row) => row.goldAnswer)).toEqual(["4", "4", undefined]);
  });

  it("reads pairs with the first or chosen response first", async () => {
    const history = [user("hi"), assistant("hello"), user("p")];
    const rows = await readValues([
      { chosen: [...history, assistant("x")], rejected: [...history, assistant("y")] },
      { prompt: "p", response_a: "x", response_b: "y", winner: "model_b" },
    ]);
    expect(
      rows.map((row) => [row.problem, ...row.attempts.map(({ text, side }) => `${text} ${side}`)]),
    ).toEqual([
      ["p", "x chosen", "y rejected"],
      ["p", "x rejected", "y chosen"],
    ]);
    expect(rows[0].conversation).toEqual(history);
  });

  it("follows a mapping into nested fields", async () => {
    const row = {
      meta: { sys: "Be brief.", gt: 3 },
      turns: [{ text: "P?" }],
      trace: [
        { say: "a", ok: true },
        { say: "b", ok: false },
      ],
    };
    const mapping = {
      prompt: "turns[-1].text",
      system: "meta.sys",
      response: "trace.say",
      labels: "trace.ok",
      answer: "meta.gt",
    };
    expect(await one(row, { mapping })).toMatchObject({
      problem: "P?",
      goldAnswer: "3",
      conversation: [{ content: "Be brief." }, user("P?")],
      attempts: [{ steps: ["a", "b"], labels: [1, -1] }],
    });
    expect(await one(row, { mapping: { ...mapping, prompt: "turns[3].text" } })).toBe(
      'line 1: "turns[3].text" is missing',
    );
  });
});

it("answers any values under the known keys with an example or a row error", () => {
  const keys =
    "problem question steps label labels completions input add accuracy true_false chosen rejected messages conversations candidates instruction responses answer modified_process error_steps role content text step_scores chosen_completion response_a response_b".split(
      " ",
    );
  const { row } = fc.letrec((tie) => ({
    row: fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 12 }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("a", "user", "+", "a ки", 0, 1, -1, 0.5, true, null),
      fc.array(tie("value"), { maxLength: 3 }),
      tie("row"),
    ),
  }));
  fc.assert(
    fc.property(row, (value) => {
      try {
        for (const { steps, labels = steps } of readExample(value, {}).attempts)
          expect(labels).toHaveLength(steps.length);
      } catch (error) {
        if (!(error instanceof RowError)) throw error;
      }
    }),
    { numRuns: 3000 },
  );
});

it.skipIf(noData).each([
  ["formats/alpaca.json", "Problems and solutions"],
  ["formats/dreamprm-meta.json", "DreamPRM meta"],
  ["formats/gsm8k-test.parquet", "Problems and solutions"],
  ["formats/gsm8k.jsonl", "Problems and solutions"],
  ["formats/math-shepherd.jsonl", "Math-Shepherd"],
  ["formats/math500.jsonl", "Problems and solutions"],
  ["formats/messages-bare.jsonl", "Chat messages"],
  ["formats/messages-parts.jsonl", "Chat messages"],
  ["formats/prm800k-denorm.jsonl", "prm800k-denorm"],
  ["formats/prm800k-phase1-test.jsonl", "PRM800K"],
  ["formats/prm800k-phase2-pretty.jsonl", "PRM800K"],
  ["formats/prmbench.jsonl", "PRMBench"],
  ["formats/sharegpt-pairs.json", "Preference pairs"],
  ["formats/think-qwq.jsonl", "Problems and solutions"],
  ["formats/think-r1.jsonl", "Problems and solutions"],
  ["eval/pairs/rm-bench-code.json", "Preference pairs"],
  ["eval/pairs/rmb-best-of-n.json", "Preference pairs"],
  ["eval/pairs/rmb-pairwise.json", "Preference pairs"],
  ["eval/pools/gsm8k.jsonl.gz", "Sample pool"],
  ["eval/processbench-dev/math.json", "ProcessBench"],
  ["train/scan-prm.jsonl.gz", "Problems and solutions"],
])("reads every row of %s as %s", async (file, format) => {
  expect((await openDataset(dataPath(file))).format).toBe(format);
  const rows = await readRows(dataPath(file));
  expect(rows.filter((row) => typeof row === "string" || !row.problem)).toEqual([]);
});
