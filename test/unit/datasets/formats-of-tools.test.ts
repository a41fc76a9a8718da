import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";
import { readRows, readValues } from "../helpers/rows";
import { assistant, PROBLEM, RIGHT, stepsTo, user, WRONG } from "./tulips";

const fixture = (name) => fileURLToPath(new URL(`../../fixtures/${name}`, import.meta.url));

/** What each attempt arrives at, which tells the model's text from a reference; then the file's word on it. */
const summaryOf = ({ attempts }) =>
  attempts
    .map(({ steps, correct, firstError, side }) =>
      [steps.length, /\d+(?=\D*$)/.exec(steps.at(-1))[0], correct, side, firstError]
        .filter((each) => each !== undefined)
        .join(" "),
    )
    .join(" + ");

it.each([
  // Written by the tools themselves: see test/reference/tool_files.py.
  ["tools/verl", "verl rollouts", "59", ["3 59 true", "3 49 false", "3 59 true", "3 49 false"]],
  ["tools/trl-completions.parquet", "TRL completions", undefined, ["3 59 true", "3 49 false"]],
  ["tools/lm-eval-samples.jsonl", "lm-evaluation-harness", "59", ["3 59 false", "3 49 false"]],
  ["tools/lighteval-details.parquet", "lighteval", "59", ["3 59 + 3 49"]],
  ["tools/inspect.eval", "Inspect", "59", ["3 59 true", "3 49 false"]],
  ["tools/inspect.json", "Inspect", "59", ["3 59 true", "3 49 false"]],
  ...[
    "saved-to-disk",
    "pandas.xlsx",
    "pandas.feather",
    "pandas-zstd.feather",
    "pandas.jsonl.zst",
    "pandas-columns.json",
    "pandas-split.json",
  ].map((name) => [`tools/${name}`, "Problems and solutions", "59", ["3 59", "3 49"]]),
  // Made up, in the shapes that the tools' writers give.
  ["cases/anthropic-thinking.jsonl", "Chat messages", undefined, ["3 49"]],
  ["cases/evalchemy-results.json", "evalchemy", "59", ["3 59 + 3 49"]],
  ["cases/gsm-example-solutions.jsonl", "Sample pool", "59", ["3 49 false + 3 59 true"]],
  ["cases/harmony-messages.jsonl", "Chat messages", undefined, ["3 49"]],
  ["cases/harmony-text.jsonl", "Problems and solutions", "59", ["3 59", "3 59"]],
  ["cases/inspect-log.eval", "Inspect", "59", ["3 59 true", "3 49 false"]],
  ["cases/inspect-reasoning-part.jsonl", "Inspect", "59", ["3 49"]],
  [
    "cases/judgebench.jsonl",
    "JudgeBench",
    undefined,
    ["3 59 chosen + 3 49 rejected", "3 49 rejected + 3 59 chosen"],
  ],
  ["cases/mr-ben.json", "Mr-Ben", "B", ["3 49 1", "3 59 -1", "2 144 -1"]],
  ["cases/mr-gsm8k.json", "MR-GSM8K", "59", ["3 49 false 1", "3 59 true -1"]],
  ["cases/mr-math.jsonl", "MR-MATH", "59", ["3 59 true -1", "3 49 false 1"]],
  ["cases/mr-math-redundant.jsonl", "MR-MATH", "59", ["4 59 -1"]],
  ["cases/openr1-math.jsonl", "OpenR1-Math", "59", ["3 49 false + 3 59 true"]],
  ["cases/openrlhf-generate.jsonl", "Problems and solutions", undefined, ["3 59", "3 49"]],
  ["cases/openthoughts.jsonl", "Chat messages", undefined, ["3 59"]],
  ["cases/pool-under-response.jsonl", "Qwen maths harness", "59", ["3 59 true + 3 49 false"]],
  ["cases/qwen-math-eval-code.jsonl", "Qwen maths harness", "59", ["3 49 false"]],
  ["cases/r-prm-pool.json", "Sample pool", undefined, ["3 59 true + 3 49 false"]],
  ["cases/response-message.jsonl", "Problems and solutions", undefined, ["3 49"]],
  ["cases/rewardmath-pairwise.json", "A/B pairs", undefined, ["3 59 chosen + 3 49 rejected"]],
  ["cases/shards", "Problems and solutions", "59", ["3 49", "2 144"]],
  ["cases/simple-evals-allresults.json", "Chat messages", undefined, ["3 59", "3 49"]],
  ["cases/top-level-reasoning.jsonl", "Problems and solutions", "59", ["3 49", "3 49"]],
  ["cases/two-row-header.csv", "Problems and solutions", "59", ["3 49 1"]],
  ["cases/verl-generation.parquet", "verl", "59", ["3 59 + 3 49"]],
])("reads %s with no flags", async (name, shape, gold, attempts) => {
  const rows = await readRows(fixture(name));
  expect((await openDataset(fixture(name))).format).toBe(shape);
  expect(rows.map(summaryOf)).toEqual(attempts);
  expect(rows[0].goldAnswer).toBe(gold);
  expect(rows[0].problem.slice(0, PROBLEM.length)).toBe(PROBLEM);
});

it("keeps a row's other fields, and gives each sample its own", async () => {
  expect((await readRows(fixture("tools/verl")))[3].fields).toEqual({
    file: "10.jsonl",
    score: 0,
    step: 10,
    acc: false,
  });
  const [{ attempts }] = await readRows(fixture("cases/pool-under-response.jsonl"));
  expect(attempts[1].fields).toEqual({ pred: 49, score: false, pred_score: -1.2 });
});

it("finds simple-evals' gold answers in its reports", async () => {
  const html =
    "<h3>Results</h3>\n<p>Correct Answer: x &lt; 59</p>\n<p>Extracted Answer: 49</p>\n<p>Score: 0.0</p>\n";
  const file = { score: 0, metrics: {}, htmls: [html], convos: [[user(PROBLEM), assistant(WRONG)]] };
  expect(await readRows(scratchFile("a_allresults.json", JSON.stringify(file)))).toMatchObject([
    { goldAnswer: "x < 59", fields: { score: 0 } },
  ]);
});

it("says that likelihoods are no text", async () => {
  const row = {
    doc_id: 0,
    doc: { question: PROBLEM },
    target: "1",
    resps: [[["-1.2", "False"]], [["-0.3", "True"]]],
  };
  expect(await readValues([row])).toEqual([expect.stringContaining("likelihoods of choices")]);
});

const request = (id, problem) => ({ custom_id: id, body: { messages: [user(problem)] } });
const answer = (id, text) => ({
  custom_id: id,
  response: { body: { choices: [{ message: assistant(text) }] } },
  error: null,
});
const answers = jsonl([
  answer("b", WRONG),
  answer("a", RIGHT),
  { custom_id: "c", response: null, error: { message: "Expired." } },
]);
const requests = (last) => jsonl([request("a", PROBLEM), request("b", last), request("c", "Late?")]);

it("joins a batch's output to its input, by id", async () => {
  const dir = scratchDir();
  const output = scratchFile("batch_7f_output.jsonl", answers, dir);
  expect((await openDataset(output)).reading.warnings).toEqual([expect.stringContaining("--requests")]);
  scratchFile("prompts.jsonl", requests("Second?"), dir);
  for (const path of [output, dir]) {
    expect(await readRows(path)).toMatchObject([
      { id: "b", problem: "Second?", attempts: [{ steps: stepsTo(49) }] },
      { id: "a", problem: PROBLEM },
      expect.stringContaining("the request failed: Expired."),
    ]);
    expect((await openDataset(path)).reading.warnings).toEqual([]);
  }
});

it("asks which input is a batch's where several have its ids, unless the name says", async () => {
  const dir = scratchDir();
  const [first] = ["one", "two"].map((name) => scratchFile(`${name}_input.jsonl`, requests(`${name}?`), dir));
  const unnamed = scratchFile("batch_output.jsonl", answers, dir);
  await expect(openDataset(unnamed)).rejects.toThrow(/--requests \S+(?:one|two)_input/);
  expect((await readRows(unnamed, { requests: first }))[0].problem).toBe("one?");
  expect((await readRows(scratchFile("two_output.jsonl", answers, dir)))[0].problem).toBe("two?");
});
