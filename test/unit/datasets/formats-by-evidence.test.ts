import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { readRows, readValues } from "../helpers/rows";
import { assistant, PROBLEM, REFERENCE, RIGHT, stepsTo, user, WRONG } from "./tulips";

const problem = PROBLEM;
const fileOf = (...rows) => scratchFile("rows.jsonl", jsonl(rows));
const stepsOf = ({ attempts }) => attempts.map(({ steps }) => steps);

describe("the model's text is rated", () => {
  it.each([
    ["beside a reference", { problem, solution: REFERENCE, prediction: WRONG }],
    ["under a model's name", { problem, solution: REFERENCE, "qwen2.5-7b": WRONG }],
    ["beside a gold answer called output", { instruction: problem, output: "59", full: WRONG }],
    ["under names that say nothing", { x1: problem, zz: WRONG }],
    ["under Chinese names", { 题目: problem, 解答: WRONG }],
    [
      "in a field for each step",
      { problem, ...Object.fromEntries(stepsTo(49).map((step, at) => [`Step ${at + 1}`, step])) },
    ],
    ["in a list of objects", { problem, chunks: stepsTo(49).map((chunk) => ({ chunk, summary: "a step" })) }],
    ["in a list of steps under any name", { problem, output: stepsTo(49) }],
    ["in one text with its problem", { text: `Question: ${problem}\n\nSolution: ${WRONG}` }],
    [
      "in a transcript",
      { text: `<|im_start|>user\n${problem}<|im_end|>\n<|im_start|>assistant\n${WRONG}<|im_end|>` },
    ],
    [
      "after a standing instruction",
      { prompt: "Solve this and box the answer.", question: problem, completion: WRONG },
    ],
    [
      "and a judge's reasons are not its thinking",
      { problem, response: WRONG, reasoning: "The response is wrong, as it slips when it subtracts 25." },
    ],
  ])("%s", async (_, row) => {
    expect(await readValues([row])).toMatchObject([
      { kind: "solution", problem, attempts: [{ steps: stepsTo(49) }] },
    ]);
  });

  it("even if it is one sentence", async () => {
    const [row] = await readValues([{ problem, solution: REFERENCE, response: "It is 49." }]);
    expect([stepsOf(row), row.goldAnswer]).toEqual([[["It is 49."]], "59"]);
  });

  it("and a wordy gold answer does not take its place", async () => {
    const answer = "The tallest of the three towers is the one in the north";
    const rows = [
      { solution: "It is the southern one." },
      { messages: [user(problem), assistant("South."), user("Thanks")] },
    ];
    for (const [at, row] of rows.entries())
      expect(await readValues([{ problem, answer, ...row }])).toMatchObject([
        { goldAnswer: answer, attempts: [{ text: ["It is the southern one.", "South."][at] }] },
      ]);
  });

  it("and where it is missing, the reference does not stand in", async () => {
    const rows = [
      { problem, solution: REFERENCE, response: WRONG },
      { problem, solution: REFERENCE, note: "timed out" },
    ];
    expect((await readValues([rows[0], ...rows]))[2]).toBe('line 3: "response" is missing');
  });

  it("but a gold answer never is", async () => {
    for (const key of ["answer", "solution"])
      await expect(readValues([{ problem, [key]: "59" }])).rejects.toThrow(
        /no field holds a problem with a worked solution/,
      );
  });
});

it.each([
  ["a list under a singular name", { problem, output: [RIGHT, WRONG] }],
  [
    "a list with a verdict on each, under TRL's names",
    { prompt: problem, completions: [RIGHT, WRONG], labels: [true, false] },
  ],
  [
    "a list written as Python text",
    { problem, responses: JSON.stringify([RIGHT, WRONG]).replaceAll('"', "'") },
  ],
  ["numbered fields", { problem, r1_solution_1: RIGHT, r1_solution_2: WRONG }],
  [
    "an API's choices",
    {
      messages: [user(problem)],
      response: { choices: [RIGHT, WRONG].map((text) => ({ message: assistant(text) })) },
    },
  ],
  [
    "whole conversations",
    {
      task: problem,
      rollouts: [RIGHT, WRONG].map((text) => ({ messages: [user(problem), assistant(text)] })),
    },
  ],
])("takes whole answers in %s for samples", async (_, row) => {
  const [example] = await readValues([row]);
  expect([example.kind, example.problem, stepsOf(example)]).toEqual([
    "pool",
    problem,
    [stepsTo(59), stepsTo(49)],
  ]);
});

it.each(["candidates", "output"])("takes brief answers under %s for samples too", async (key) => {
  const texts = ["It is \\boxed{59}.", "First:\n  7 × 12.\nSo \\boxed{49}.", "\\boxed{1}"];
  for (const list of [texts, texts.map((text) => ({ text }))])
    expect(await readValues([{ problem, [key]: list }])).toMatchObject([
      { kind: "pool", attempts: texts.map((text) => ({ text })) },
    ]);
});

it.each([
  [{ gt: "59", answer: "49" }, "59"],
  [{ target: ["59"], answer: "49" }, "59"],
  [{ label: "59" }, "59"],
  [{ info: { ground_truth: REFERENCE } }, "59"],
  [{ answer: "49", is_correct: false }, undefined],
  [{ final_answer: "49" }, undefined],
  [{ predicted_answer: "48" }, undefined],
  [{ answer: problem }, undefined],
])("tells a gold answer from the model's own in %j", async (fields, gold) => {
  expect((await readValues([{ problem, response: WRONG, ...fields }]))[0].goldAnswer).toBe(gold);
});

describe("a first error", () => {
  const read = (values, options?) =>
    readValues(
      values.map((first_error) => ({ problem, steps: stepsTo(49), first_error })),
      options,
    );

  it.each([
    ["from 0, since one is 0", [0, 1, -1], [0, 1, -1]],
    ["from 1, since one names the last step so", [3, 2, "N/A"], [2, 1, -1]],
    ["from 1, with 0 for none", [3, 0, 1], [2, -1, 0]],
    ["by the step's name", ["Step 2", "none"], [1, -1]],
    ["from 0, with null for none", [0, null], [0, -1]],
  ])("is counted %s", async (_, values, indices) => {
    expect((await read(values)).map(({ attempts }) => attempts[0].firstError)).toEqual(indices);
  });

  it("is counted from 1 under ProcessBench's key too, where the values or a flag say so", async () => {
    const rows = (labels) => labels.map((label) => ({ problem, steps: stepsTo(49), label }));
    const errorsOf = (examples) => examples.map(({ attempts }) => attempts[0].firstError);
    expect(errorsOf(await readValues(rows([3, 1, -1])))).toEqual([2, 0, -1]);
    expect(errorsOf(await readValues(rows([2, -1]), { firstErrorBase: 1 }))).toEqual([1, -1]);
    expect(await readValues(rows([59, 144]))).toMatchObject([{ attempts: [{ steps: stepsTo(49) }] }, {}]);
  });

  it("is asked about where its base cannot be told", async () => {
    await expect(read([1, 2, -1])).rejects.toThrow(
      /--first-error-base 0 .*1 is step 2\n.*--first-error-base 1 .*1 is step 1/,
    );
    expect((await read([1], { firstErrorBase: 1 }))[0].attempts[0].labels).toEqual([-1, null, null]);
    expect(await read([4], { firstErrorBase: 1 })).toEqual([
      expect.stringContaining("is 4, but the solution has 3 steps"),
    ]);
  });
});

describe("in the CLI", () => {
  const twoWays = { problem, response: RIGHT, output: WRONG, gold: "59" };

  it("two plausible readings are refused with the flags for each, and each works", async () => {
    const path = fileOf(twoWays);
    const { code, stderr } = await misstep("score", path, "--json");
    const offers = [...stderr.matchAll(/^ +(--\S+) (\S+)/gm)].map((match) => match.slice(1));
    const answers = [];
    for (const flags of offers)
      answers.push((await misstep("score", path, "--json", ...flags)).lines().map(({ answer }) => answer));
    expect([code, answers]).toEqual([2, [["59"], ["49"], ["59", "49"]]]);
  });

  it("a key that is in no row is an error that names the nearest", async () => {
    const plain = { problem, response: WRONG };
    const { code, stderr } = await misstep(
      "score",
      fileOf({ ...plain, meta: { gold: "59" } }),
      "--answer-key",
      "gould",
    );
    expect([code, stderr]).toEqual([
      2,
      expect.stringContaining('No row has "gould" (--answer-key). The nearest is "meta.gold".'),
    ]);
    const late = await readRows(fileOf(...Array(250).fill(plain), { ...plain, key: "59" }), {
      mapping: { answer: "key" },
    });
    expect(late.at(-1).goldAnswer).toBe("59");
  });

  it("inspect and the summary say what was read, and what was not", async () => {
    const path = fileOf({
      problem,
      solution: `${REFERENCE}\nThat is all.`,
      generation: WRONG,
      answer: "59",
      reward: 0,
    });
    expect((await misstep("inspect", path, "--json")).lines()).toMatchObject([
      {
        shape: "Problems and solutions",
        rows: 1,
        fields: { prompt: "problem", response: "generation", answer: "answer" },
        other_fields: ["reward"],
        unread: [{ path: "solution" }],
        warnings: [expect.stringContaining('"solution" holds long text')],
        first_row: { problem, gold: "59", attempts: [{ steps: stepsTo(49) }] },
      },
    ]);
    expect((await misstep("inspect", path)).stdout).toMatch(
      /solution +generation[^]*Left unread\n +solution[^]*2\. After the sale/,
    );
    const { stdout, stderr } = await misstep("score", path);
    expect(stdout).toContain(
      "(problem: problem; solution: generation; gold answer: answer; reward: reward). Left unread: solution.",
    );
    expect(stderr).toContain('"solution" holds long text');
  });

  it("a saved choice is followed, yields to flags, and is refused from a later version", async () => {
    const path = fileOf(twoWays);
    await misstep("inspect", path, "--response-key", "output", "--answer-key", "none", "--save");
    expect(await readRows(path)).toMatchObject([{ goldAnswer: undefined, attempts: [{ text: WRONG }] }]);
    expect(await readRows(path, { mapping: { samples: "response" } })).toMatchObject([
      { attempts: [{ text: RIGHT }] },
    ]);
    const saved = `${path}.fields.json`;
    writeFileSync(saved, readFileSync(saved, "utf8").replace('"version": 1', '"version": 2'));
    await expect(openDataset(path)).rejects.toThrow(/format version 2/);
    writeFileSync(saved, '{"version": 1, "mapping": {"respnse": "output"}}');
    await expect(openDataset(path)).rejects.toThrow(/fields\.json.*respnse/);
  });
});

describe("a gold answer", () => {
  const goldsOf = async (more, ...golds) =>
    (await readValues(golds.map((answer, id) => ({ id, problem, response: WRONG, answer, ...more })))).map(
      ({ goldAnswer }) => goldAnswer,
    );
  const choices = ["39", "49", "59"];

  it("that is a place among the options is its letter, if the values tell from where they count", async () => {
    expect(await goldsOf({ choices }, 2, 0, "n/a")).toEqual(["C", "A", undefined]);
    expect(await goldsOf({ options: choices }, 3, 1)).toEqual(["C", "A"]);
    expect(await goldsOf({ choices }, 2, 1)).toEqual([undefined, undefined]);
    expect(await goldsOf({ choices: [2, 1, 0] }, 2, 0)).toEqual(["2", "0"]);
  });

  it("stays a number in a row that has no options", async () => {
    const rows = [{ answer: 0, choices }, { answer: 3 }].map((row) => ({ problem, response: WRONG, ...row }));
    expect((await readValues(rows)).map(({ goldAnswer }) => goldAnswer)).toEqual(["A", "3"]);
  });

  it("is not what stands in for a missing one", async () => {
    expect(await goldsOf({}, "59", "proof", "N/A", "None")).toEqual(["59", undefined, undefined, "None"]);
    expect(await goldsOf({}, "None", "None")).toEqual([undefined, undefined]);
  });
});

describe("other tools' shapes", () => {
  const langChain = (wrap) => ({ messages: [wrap("human", "Human", problem), wrap("ai", "AI", WRONG)] });

  it.each([
    ["LangChain's bare messages", langChain((type, _, content) => ({ type, content }))],
    ["its stored ones", langChain((type, _, content) => ({ type, data: { content } }))],
    [
      "its serialised ones",
      langChain((_, name, content) => ({
        lc: 1,
        type: "constructor",
        id: [`${name}Message`],
        kwargs: { content },
      })),
    ],
    [
      "Alpaca's template",
      { text: `Below is an instruction.\n\n### Instruction:\n${problem}\n\n### Response:\n${WRONG}` },
    ],
  ])("%s", async (_, row) => {
    expect(await readValues([row])).toMatchObject([{ problem, attempts: [{ steps: stepsTo(49) }] }]);
  });

  it("HELM's requests", async () => {
    const references = [{ output: { text: "59" }, tags: ["correct"] }];
    const row = {
      instance: { input: { text: problem }, references, id: "id1" },
      request: { prompt: `Q: ${problem}\nA:` },
      result: { completions: [{ text: WRONG }] },
    };
    expect(await readValues([row])).toMatchObject([
      { problem, goldAnswer: "59", attempts: [{ text: WRONG }] },
    ]);
  });

  it("a preferred and a non-preferred output", async () => {
    const row = {
      input: { messages: [user(problem)] },
      preferred_output: [assistant(RIGHT)],
      non_preferred_output: [assistant(WRONG)],
    };
    expect(await readValues([row])).toMatchObject([
      {
        problem,
        attempts: [
          { text: RIGHT, side: "chosen" },
          { text: WRONG, side: "rejected" },
        ],
      },
    ]);
  });

  it("a few words of thinking", async () => {
    const [row] = await readValues([{ prompt: problem, thinking: "Times, then minus.", response: WRONG }]);
    expect(stepsOf(row)).toEqual([["Times, then minus.", ...stepsTo(49)]]);
  });
});
