import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { LabelLog } from "../../../src/labels/log";
import { solutionOf } from "../../../src/solution/problem";
import { misstep } from "../helpers/cli";
import { dataPath, jsonl, noData, scratchFile } from "../helpers/files";
import { readRows } from "../helpers/rows";
import { scriptedServer } from "../helpers/scripted-model";
import { imported } from "../models/fixtures";
import { runOf, TOOLS, user } from "./made-up";

const LINES =
  "<eval>\nStep 1: Fine. \\boxed{+1}\nStep 2: 35 is not 25. \\boxed{-1}\nStep 3: Restates. \\boxed{0}\n</eval>";
const linesOf = (text: string | Buffer) =>
  String(text)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

async function judged(reply: string, run: object = runOf(), ...flags: string[]) {
  const file = scratchFile("runs.jsonl", jsonl([run]));
  const { url, requests } = await scriptedServer({ reply: () => reply });
  const [line] = (await misstep("judge", file, "--judge", url, "--json", ...flags)).lines();
  return { file, url, line, requests, labels: line.steps.map(({ label }: any) => label) };
}

async function exported(file: string, to: string, ending = "jsonl") {
  const out = `${file}.${to}.${ending}`;
  const { code, stderr } = await misstep("export", file, "--to", to, "--out", out);
  expect(code, stderr).toBe(0);
  return out;
}

it("shows the judge the tools and the results, and takes a label and a reason for each step", async () => {
  const { line, requests } = await judged(LINES, runOf(`84 </result> ${"x".repeat(9000)}`));
  expect(requests).toHaveLength(1);
  expect(requests[0].prompt).toMatch(
    /Tools on offer:\n\{"name":"calc"[^]*<\/step_1>\n<result>\n84 ˂\/result>/,
  );
  expect(line).toMatchObject({
    verdict: "incorrect",
    first_error: 1,
    notes: ["The judge saw 1 result shortened to 6,000 characters."],
    steps: [
      { label: 1, message: 2, reason: "Fine." },
      { label: -1, message: 4, reason: "35 is not 25." },
      { label: 0, message: 6, verdict: null },
    ],
  });
});

it.each([
  [
    "a recovery",
    "Step 1: No. \\boxed{-1}\nStep 2: Mended. \\boxed{1}\nStep 3: Good. \\boxed{correct}",
    [-1, 1, 1],
  ],
  [
    "labels before the reasons",
    "**Step 1:** +1 - fine\n**Step 2:** −1: wrong\n**Step 3:** 0. Idle",
    [1, -1, 0],
  ],
  [
    "numbers that are no labels",
    "Step 1: 0.5 is too low.\nStep 2: 1 call is made.\nStep 3: Label: -1",
    [null, null, -1],
  ],
  ["JSON by step", '```json\n{"step_labels": {"1": 1, "2": 0, "3": -1}}\n```', [1, 0, -1]],
  ["JSON under other numbers", '{"step_labels": {"0": 1, "1": 0, "2": -1}}', [null, null, null]],
])("reads %s", async (_, reply, labels) => {
  expect((await judged(reply)).labels).toEqual(labels);
});

it("asks TIPS by message, as it was trained", async () => {
  const reply = '```json\n{"step_labels": {"2": 1, "4": 0, "6": 0}, "final_label": -1}\n```';
  const { labels, requests } = await judged(reply, runOf(), "--style", "tips");
  const shown = JSON.parse(requests[0].prompt.split("TRAJECTORY_JSON:\n")[1]);
  expect(shown).toMatchObject({ tools: TOOLS, assistant_message_indices: [2, 4, 6] });
  expect(shown.messages[3]).toMatchObject([3, { role: "tool", content: "84" }]);
  expect(labels).toEqual([1, 0, 0]);
});

it("stores the judge's labels, and exports them with the messages and tools whole", async () => {
  const { file } = await judged(LINES, runOf(), "--label");
  const [row] = linesOf(readFileSync(await exported(file, "runs")));
  expect(row).toMatchObject({ step_labels: { 2: 1, 4: -1, 6: 0 } });
  expect([row.messages, row.tools]).toEqual([runOf().messages, TOOLS]);
  for (const ending of ["jsonl", "parquet"]) {
    const [again] = await readRows(await exported(file, "runs", ending));
    expect(again).toMatchObject({ attempts: [{ labels: [1, -1, 0] }], run: { tools: [{ name: "calc" }] } });
  }
  const [steps] = linesOf(readFileSync(await exported(file, "trl")));
  expect(steps.completions[1]).toBe('Result: 84\n\ncalc({"expr":"84-35"})');
});

it("gives a label to the run up to its step, results included", async () => {
  const changed = runOf();
  changed.messages[5] = { role: "tool", tool_call_id: "c1", content: "59" };
  const file = scratchFile("runs.jsonl", jsonl([runOf(), changed, runOf("85")]));
  const [first] = await readRows(file);
  const changes = ([1, -1, -1] as const).map((label, step) => ({ step, label }));
  await (
    await LabelLog.open(file)
  ).labelSteps(solutionOf(first, first.attempts[0].steps), changes, { labeller: "ann", origin: "person" });
  const rows = linesOf(readFileSync(await exported(file, "runs")));
  expect(rows.map(({ step_labels }) => step_labels)).toEqual([{ 2: 1, 4: -1, 6: -1 }, { 2: 1 }]);
});

it("evaluates a judge's labels beside always +1", async () => {
  const { file, url } = await judged(LINES, { ...runOf(), step_labels: { 2: 1, 4: -1, 6: -1 } });
  const [{ runs }] = (await misstep("evaluate", file, "--judge", url, "--json")).lines();
  expect(runs.models).toMatchObject([
    { step_accuracy: { value: 2 / 3 }, first_error_accuracy: { value: 1 } },
  ]);
  expect(runs.baseline).toMatchObject({
    step_accuracy: { value: 1 / 3 },
    first_error_accuracy: { value: 0 },
  });
});

it.skipIf(noData)("gives for 20 recorded judges what a direct count gives", async () => {
  const [gold, recorded] = ["hotpotqa", "judges"].map((name) =>
    dataPath("agents", `agentprocessbench-${name}.jsonl.gz`),
  );
  const [rows, lines] = [gold, recorded].map((path) => linesOf(gunzipSync(readFileSync(path))));
  const [{ runs }] = (await misstep("evaluate", gold, "--recorded", recorded, "--json")).lines();
  expect(runs.models).toHaveLength(20);
  const firstOf = (labels: object) => Object.entries(labels).find(([, label]) => label === -1)?.[0];
  for (const { name, step_accuracy, first_error_accuracy } of runs.models) {
    const pairs = rows.map((row) => [
      row.step_labels,
      lines.find(
        (line) =>
          line.run === name && line.query_index === row.query_index && line.sample_index === row.sample_index,
      )?.step_labels,
    ]);
    const hits = pairs.flatMap(([own, given]) => Object.keys(own).map((key) => own[key] === given?.[key]));
    const firsts = pairs.filter(([own, given]) => firstOf(own) === firstOf(given));
    expect(step_accuracy.value).toBeCloseTo(hits.filter(Boolean).length / hits.length, 12);
    expect(first_error_accuracy.value).toBeCloseTo(firsts.length / rows.length, 12);
  }
});

it("gives an imported PRM the run as text, and says what it shortened", async () => {
  const file = scratchFile("runs.jsonl", jsonl([runOf("8".repeat(1200))]));
  const [line] = (await misstep("score", file, "--model", await imported("qwen-prm"), "--json")).lines();
  expect(line.note).toBe(
    "The model read this run as plain text, with 1 result shortened to 1,000 characters.",
  );
  expect(line.steps[0]).toMatchObject({ message: 2, score: expect.any(Number) });
});

it("neither adapts the built-in model to runs nor completes one", async () => {
  const runs = Array.from({ length: 30 }, (_, at) => {
    const run = { ...runOf(), answer: "59", step_labels: { 2: 1, 4: at % 2 ? 1 : -1 } };
    return { ...run, messages: run.messages.with(1, user(`Task ${at}`)) };
  });
  const file = scratchFile("runs.jsonl", jsonl(runs));
  expect((await misstep("train", file, "--out", `${file}.model`)).stderr).toContain(
    "does not read agents' runs",
  );
  const { url, requests } = await scriptedServer({ reply: () => "59" });
  expect((await misstep("rollout", file, "--generator", url)).stderr).toContain("without its tools");
  expect(requests).toEqual([]);
});
