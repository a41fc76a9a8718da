import { describe, expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchFile } from "../helpers/files";
import { trlRows } from "./made-up";

const fileOf = (rows: object[]) => scratchFile("run.jsonl", jsonl(rows));
const schemeOf = async (path: string, options = {}) => {
  const { terms, ...scheme } = (await openDataset(path, options)).reading.rewards!;
  return { ...scheme, terms: Object.fromEntries(terms.map(({ field, weight }) => [field, weight])) };
};
const json = async (...words: string[]) => (await misstep(...words, "--json")).lines();
const TERMS = {
  exact: Number,
  style: (_, __, random) => random(),
  short: (_, __, random) => Math.round(random()),
};

describe("the reward's fields", () => {
  // The planted runs are TRL's own output, from test/reference/trl_runs.py.
  it.each([
    ["runs/trl-two-rewards", "sum", { correctness_reward: 1, brevity_reward: 1 }],
    ["planted/heavy-style", "recovered", { exact: 0.5, politeness: 2, tags: 1 }],
    ["planted/late-break", "recovered", { checker: 1, terse: 0.2, rubric: 1 }],
  ])("are found in the real run %s", async (run, basis, terms) => {
    expect(await schemeOf(fixturePath(run))).toEqual({ advantage: "advantage", basis, terms });
  });

  it.each([
    ["group", "recovered", { exact: 2, style: 0.5, short: -0.25 }],
    ["none", "recovered", { exact: 2, style: 0.5, short: -0.25 }],
    ["batch", "relative", { exact: 1, style: 0.25, short: -0.125 }],
  ] as const)("get their weights from an advantage scaled by %s", async (scaling, basis, terms) => {
    const rows = trlRows({ terms: TERMS, weights: { exact: 2, style: 0.5, short: -0.25 }, scaling });
    expect(await schemeOf(fileOf(rows))).toMatchObject({ basis, terms });
  });

  it("leave out other logged columns, whether or not they vary within a group", async () => {
    const rows = trlRows({ terms: TERMS }).map(({ advantage, ...row }, at) => ({
      ...row,
      tokens: (at * 7) % 31,
      level: at >> 2,
      advantage,
    }));
    expect((await schemeOf(fileOf(rows))).terms).toEqual({ exact: 1, style: 1, short: 1 });
  });

  it("are said not to fit an advantage that no weights give", async () => {
    const path = fileOf(
      trlRows({ terms: TERMS }).map((row, at) => ({ ...row, advantage: Math.sin(at * at) })),
    );
    expect((await schemeOf(path)).basis).toBe("unfit");
    expect((await misstep("groups", path)).stdout).toMatch(
      /! No total reward is logged[^]*No\s+weights\s+fit/,
    );
  });

  const verl = trlRows({ terms: TERMS }).map(({ step, prompt, completion, answer, exact, style }, at) => ({
    input: prompt,
    output: completion,
    gts: answer,
    score: exact + 0.3 * style,
    step,
    acc: exact,
    niceTone: style,
    length: at % 13,
  }));

  it("are the parts of a logged total, under any name, and give a derived advantage", async () => {
    const path = fileOf(verl);
    expect(await schemeOf(path)).toEqual({
      total: "score",
      basis: "logged",
      terms: { acc: 1, niceTone: 0.3 },
    });
    const logged = trlRows({ terms: TERMS, weights: { style: 0.3, short: 0 } });
    expect((await json("query", path, "--select", "advantage")).map(({ advantage }) => advantage)).toEqual(
      logged.map(({ advantage }) => expect.closeTo(advantage, 4)),
    );
    expect((await misstep("groups", path)).stdout).toMatch(/No\s+advantage\s+is\s+logged/);
    expect(Object.keys((await json("groups", path, "--by-step"))[0].rewards)).toEqual(["acc", "niceTone"]);
  });

  it("follow --reward-key and --advantage-key, which must name fields", async () => {
    const path = fileOf(verl);
    const [first] = await json(
      "query",
      path,
      "--select",
      "reward,advantage",
      "--reward-key",
      "niceTone",
      "--advantage-key",
      "length",
    );
    expect(first).toMatchObject({ reward: verl[0].niceTone, advantage: 0 });
    expect((await schemeOf(path, { rewardKey: "acc,niceTone" })).terms).toEqual({ acc: 1, niceTone: 1 });
    expect(await misstep("groups", path, "--reward-key", "scor")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('The nearest is "score"'),
    });
  });
});

it("gives a real run's figures as pandas does", async () => {
  const steps = await json("groups", fixturePath("runs", "trl-two-rewards"), "--by-step");
  expect([steps[0], steps[14]]).toMatchObject([
    { run: null, reward: expect.closeTo(0.59, 2), rewards: { brevity_reward: expect.closeTo(0.22, 2) } },
    {
      reward: expect.closeTo(2.61, 2),
      rewards: { correctness_reward: 0.625, brevity_reward: expect.closeTo(1.98, 2) },
    },
  ]);
  expect(steps.reduce((total, { found }) => total + found["same-reward"], 0)).toBe(2);
  const byVerdict = await json(
    "query",
    fixturePath("runs", "trl-two-rewards"),
    "--answer-key",
    "none",
    "--where",
    "advantage > 0 and correct == false",
  );
  expect(byVerdict).toHaveLength(13);
});

it("names the term that favours a wrong sample, or penalises a correct one", async () => {
  const rows = [
    [9, 1, 0],
    [9, 1, 2],
    [8, 0, 3],
    [8, 0, 1.2],
    [null, 0, 4],
  ].map(([said, correct_reward, style_reward]) => ({
    problem: "What is 2 + 7?",
    response: said ? `So \\boxed{${said}}.` : "I would rather not say.",
    answer: "9",
    rewards: { grade: correct_reward, style: style_reward },
  }));
  const path = fileOf(rows);
  const found = async (only: string) =>
    (await json("groups", path, "--only", only)).flatMap((group) =>
      group.found.map(({ row, term }) => [row, term]),
    );
  expect(await found("wrong-advantaged")).toEqual([[2, "rewards.style"]]);
  expect(await found("right-penalised")).toEqual([[0, "rewards.style"]]);
  expect(await found("wrong-outranks")).toEqual([
    [2, "rewards.style"],
    [3, "rewards.style"],
  ]);
  // The last sample's correctness is unknown, and the style term is no verdict on correctness.
  expect(await found("reward-disagrees")).toEqual([]);
});

it("gives pass@k, pass^k and the majority vote by their definitions", async () => {
  const answers = [
    [9, 9, 8, 7],
    [9, 8, 8, 7],
  ];
  const path = fileOf(
    answers.map((said, at) => ({
      problem: `Problem ${at}: what is 2 + 7?`,
      answer: "9",
      responses: said.map((n) => `So \\boxed{${n}}.`),
    })),
  );
  const [{ pass_at, pass_hat, majority_vote }] = await json("groups", path, "--by-step");
  const means = (rates: object) => Object.values(rates).map(({ mean }) => mean);
  expect(means(pass_at)).toEqual(
    [3 / 8, (5 / 6 + 1 / 2) / 2, (1 + 3 / 4) / 2, 1].map((value) => expect.closeTo(value, 9)),
  );
  expect(means(pass_hat)).toEqual([3 / 8, 1 / 12, 0, 0].map((value) => expect.closeTo(value, 9)));
  expect(majority_vote).toEqual({ mean: 0.5, low: expect.closeTo(0.09, 1), high: expect.closeTo(0.91, 1) });
});
