import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, it } from "vitest";
import { trainingStepOf } from "../../../src/samples/group";
import { LabelLog } from "../../../src/labels/log";
import { align } from "../../../webview/groups/align";
import { misstep } from "../helpers/cli";
import { dataPath, jsonl, noData, scratchDir, scratchFile } from "../helpers/files";
import { readRows } from "../helpers/rows";
import { RUN, TULIPS } from "./made-up-run";

let run: string;
beforeEach(() => {
  const folder = scratchDir();
  for (const [name, content] of Object.entries(RUN)) scratchFile(name, content, folder);
  run = join(folder, "run");
});
const groups = async (...args: string[]) => (await misstep("groups", ...args, "--json")).lines();

it("prints a line for each problem and training step", async () => {
  expect(await groups(run)).toMatchObject([
    {
      problem: TULIPS,
      step: 2,
      samples: 4,
      right: 2,
      answers: [
        { answer: "59", count: 2 },
        { answer: "49", count: 1 },
      ],
      loops: 1,
    },
    { step: 2, samples: 2, right: 2 },
    { problem: TULIPS, step: 10, samples: 2, right: 2, reward: 1 },
  ]);
  const ungraded = scratchFile(
    "rows.jsonl",
    jsonl([{ problem: "p", candidates: ["So \\boxed{1}.", "So \\boxed{2}."] }]),
  );
  expect(await groups(ungraded)).toMatchObject([{ step: null, samples: 2, right: null }]);
});

it.each([
  ["reward-disagrees", [5]],
  ["wrong-working", [7]],
  ["no-working", [1]],
  ["loop", [3]],
  ["cut-off", [3]],
  ["proved", [0, 7]],
  ["same-reward", [1, 4, 6, 7]],
])("hunts for %s", async (hunt, rows) => {
  expect((await groups(run, "--only", hunt)).flatMap(({ found }) => found.map(({ row }) => row))).toEqual(
    rows,
  );
});

it("reports on each training step, in their order", async () => {
  expect(await groups(run, "--by-step")).toMatchObject([
    {
      step: 2,
      samples: 6,
      groups: 2,
      accuracy: 4 / 6,
      reward: 0,
      found: { loop: 1, proved: 1, "same-reward": 1 },
    },
    { step: 10, accuracy: 1, found: { loop: 0, proved: 1 } },
  ]);
  expect((await misstep("groups", run)).stdout).toMatch(
    /8 samples in 3 groups[^]*1 sample \(13%\) is in a loop[^]*\n2 +6 +0 +67%/,
  );
  expect((await misstep("groups", run, "--where", "train_step == 2")).stdout).toContain(
    "2 of 4 correct. Answers: 59 ×2, 49 ×1. No final answer in 1.",
  );
});

it.each([
  [{ global_step: 4, step: 1 }, 4],
  [{ file: "global_step_30/rollouts.jsonl" }, 30],
  [{ file: "completions_00012.parquet" }, 12],
  [{ file: "train-00000-of-00002.parquet", epoch: 2, steps: 9 }, null],
])("takes the training step of %j", (fields, step) => {
  expect(trainingStepOf({ fields } as any)).toBe(step);
});

it("tells what was mended and what broke between two evaluations", async () => {
  const evaluation = (answers: Record<string, number>) =>
    scratchFile(
      "eval.jsonl",
      jsonl(
        Object.entries(answers).map(([name, answer]) => ({
          problem: `Problem ${name}`,
          response: `It comes to \\boxed{${answer}}.`,
          answer: "1",
        })),
      ),
    );
  const files = [evaluation({ a: 1, b: 1, c: 2, d: 2, e: 1 }), evaluation({ d: 3, c: 1, b: 5, a: 1 })];
  expect(await groups(...files)).toMatchObject([
    { problem: "Problem b", change: "broke", before: { row: 1 }, after: { row: 2, answer: "5" } },
    { problem: "Problem c", change: "mended" },
  ]);
  expect((await misstep("groups", ...files)).stdout).toMatch(
    /1 problem was fixed and 1 regressed[^]*Solved in both: 1. In neither: 1./,
  );
  expect(await misstep("groups", files[0], run)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("share no problem"),
  });
});

it("exports each group's best against its worst, until a person has compared its samples", async () => {
  const texts = (await readRows(run)).map(({ attempts }) => attempts[0].text);
  async function pairs() {
    const { stderr } = await misstep("export", run, "--to", "pairs", "--out", `${run}.pairs.json`);
    expect(stderr).not.toContain("no longer in the file");
    return JSON.parse(readFileSync(`${run}.pairs.json`, "utf8"));
  }
  expect(await pairs()).toEqual([
    { prompt: TULIPS, chosen: texts[2], rejected: texts[3], origin: "automatic" },
  ]);
  const verdict: any = { kind: "preference", verdict: "B", problem: TULIPS, responses: [texts[0], texts[5]] };
  await (await LabelLog.open(run)).state(verdict, { labeller: "tester", origin: "person" });
  expect(await pairs()).toEqual([{ prompt: TULIPS, chosen: texts[5], rejected: texts[0], origin: "person" }]);
});

it("lines two samples up where they agree, and tells where a result differs", () => {
  const a = [
    "We want the tulips left.",
    "She ties 7 × 12 = 84 tulips.",
    "After the sale 84 - 25 = 59 remain.",
    "Done.",
  ];
  const b = [
    "She ties 7 \\times 12 = 84 tulips in all.",
    "Nothing wilts.",
    "After the sale 84 - 25 = 49 remain.",
  ];
  expect(align(a, b)).toEqual([
    { a: [0], b: [], kind: "apart" },
    { a: [1], b: [0], kind: "agrees" },
    { a: [], b: [1], kind: "apart" },
    { a: [2], b: [2], kind: "differs" },
    { a: [3], b: [], kind: "apart" },
  ]);
});

it.skipIf(noData)("counts a published pool as best-of-N does", async () => {
  const file = dataPath("eval", "pools", "math500.jsonl.gz");
  const lines = await groups(file);
  const [name] = Object.keys((await readRows(file))[0].attempts[0].recorded);
  const [{ curve }] = (
    await misstep("best-of-n", file, "--recorded", name, "--subsets", "1", "--json")
  ).lines();
  expect(lines).toHaveLength(93);
  expect(lines.reduce((total, { right, samples }) => total + right / samples, 0) / 93).toBeCloseTo(
    curve[0].oracle,
    2,
  );
});
