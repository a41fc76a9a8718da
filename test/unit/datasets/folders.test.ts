import { execFileSync } from "node:child_process";
import { chmodSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runNames, stepInName } from "../../../src/datasets/file-names";
import { openDataset } from "../../../src/datasets/open";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchDir, scratchFile } from "../helpers/files";

const row = (answer: number, more = {}) => ({
  problem: "A crate holds 14 jars. How many jars are in 6 crates?",
  response: `We multiply the two numbers.\n\nSo the answer is ${answer}.`,
  gold: "84",
  ...more,
});
function folderOf(files: Record<string, object[]>) {
  const dir = scratchDir();
  for (const [name, rows] of Object.entries(files)) scratchFile(name, jsonl(rows), dir);
  return dir;
}
const select = async (path: string, columns: string) =>
  (await misstep("query", path, "--select", columns, "--json"))
    .lines()
    .map((line) => columns.split(",").map((name) => line[name]));

it.each([
  ["step_10_rank0.jsonl", 10],
  ["10_rank3.jsonl", 10],
  ["epoch_10.jsonl", 10],
  ["ckpt-10.jsonl.gz", 10],
  ["step_10/rows.jsonl", 10],
  ["epoch_2/global_step_10/0.jsonl", 10],
  ["20260101/10.jsonl", 10],
  ["completions/completions_00010.parquet", 10],
  ["completions-00000-of-00002.parquet", undefined],
  ["rollouts_2026-01-01.jsonl", undefined],
  ["gpt-4.jsonl", undefined],
])("finds the training step of %s", (name, step) => expect(stepInName(name)).toBe(step));

describe("runs", () => {
  const runsOf = (names: string, isOneRow = false) => [
    ...runNames(
      names.split(" ").map((name) => ({ name, isOneRow })),
      "top",
    ).values(),
  ];

  it.each([
    ["a/completions/completions_00001.parquet b/completions/completions_00001.parquet", "a b"],
    ["train/1.jsonl train/2.jsonl val/2.jsonl", "train train val"],
    ["1.jsonl val/1.jsonl", "top val"],
    ["rollouts/step_1/train/all/traces.jsonl rollouts/step_2/eval/all/traces.jsonl", "train eval"],
    ["train_step_1.jsonl val_step_1.jsonl", "top val"],
    ["seed_1/1.jsonl seed_2/1.jsonl", "seed_1 seed_2"],
    ["qwen-7b.jsonl qwen-14b.jsonl", "qwen-7b qwen-14b"],
  ])("are told apart in %s", (names, runs) => expect(runsOf(names).join(" ")).toBe(runs));

  it.each([
    "step_1_rank0.jsonl step_1_rank1.jsonl step_2_rank0.jsonl",
    "step_1/rows.jsonl step_2/rows.jsonl",
    "train-00000-of-00002.parquet train-00001-of-00002.parquet",
    "output-rs0.jsonl output-rs1.jsonl",
    "step_1_20260101_120000.jsonl step_2_20260101_120500.jsonl",
  ])("are one in %s", (names) => expect(runsOf(names)).toEqual([]));

  it("are not made of a file or a folder for each task", () => {
    expect(runsOf("django-1.traj flask-2.traj", true)).toEqual([]);
    expect(runsOf("a/t1/agent/log.json a/t2/agent/log.json b/t1/agent/log.json", true)).toEqual([
      "a",
      "a",
      "b",
    ]);
  });

  it("are each of Inspect's logs", async () => {
    expect((await openDataset(fixturePath("runs", "inspect-logs"))).reading.runs).toHaveLength(3);
  });

  it("are kept apart in groups and pools, and a query that pools them says so", async () => {
    const dir = folderOf({ "train/1.jsonl": [row(84), row(84)], "val/1.jsonl": [row(85), row(86)] });
    expect(await select(dir, "run,train_step")).toEqual([
      ["train", 1],
      ["train", 1],
      ["val", 1],
      ["val", 1],
    ]);
    expect((await misstep("groups", dir, "--json")).lines().map(({ right }) => right)).toEqual([2, 0]);
    expect((await misstep("best-of-n", dir, "--json")).lines()[0].problems).toBe(2);
    expect((await misstep("query", dir, "--group-by", "train_step")).stderr).toContain("run,train_step");
    expect((await misstep("query", dir, "--group-by", "file")).stderr).not.toContain("pool separate");
  });
});

describe("repeats", () => {
  it("reads each of lm-evaluation-harness's replies once, and not its results", async () => {
    const dataset = await openDataset(fixturePath("runs", "lm-eval"));
    expect(await dataset.countRows({})).toBe(5);
    expect(dataset.reading.warnings.join()).toMatch(/Left out .*results_.*metrics/);
    expect(dataset.reading.other).toContain("filters.flexible-extract.exact_match");
  });

  it("reads the newer of two files of one training step", async () => {
    const dir = folderOf({
      "step_1.jsonl": [row(1)],
      "step_2.jsonl": [row(2)],
      "step_2_resumed.jsonl": [row(3)],
    });
    utimesSync(join(dir, "step_2.jsonl"), 1, 1);
    expect(await select(dir, "train_step,answer,run")).toEqual([
      [1, "1", null],
      [2, "3", null],
    ]);
    expect((await openDataset(dir)).reading.warnings.join()).toContain("Left out step_2.jsonl");
  });

  it("reads prime-rl's rollouts once", async () => {
    const dir = folderOf({
      "step_1/train/all/traces.jsonl": [row(1), row(2)],
      "step_1/train/effective/traces.jsonl": [row(1)],
    });
    expect(await select(dir, "train_step")).toEqual([[1], [1]]);
  });

  it("says where a log goes back to a training step, with the filter that leaves the first pass out", async () => {
    const path = scratchFile("log.jsonl", jsonl([1, 2, 3, 2, 3, 4].map((step) => row(84, { step }))));
    const { stderr } = await misstep("query", path, "--group-by", "train_step");
    const where = /--where "(.*?)"/.exec(stderr)![1];
    const again = await misstep("query", path, "--group-by", "train_step", "--where", where, "--json");
    expect(again.lines().map(({ samples }) => samples)).toEqual([1, 1, 1, 1]);
    expect(again.stderr).not.toContain("goes back");
  });
});

describe.skipIf(process.platform === "win32")("links and odd files", () => {
  it("follows a link to a folder once, and names what it leaves out", async () => {
    const dir = folderOf({ "a/1.jsonl": [row(84)] });
    symlinkSync(folderOf({ "1.jsonl": [row(85)] }), join(dir, "b"));
    symlinkSync(join(dir, "a"), join(dir, "latest"));
    symlinkSync(dir, join(dir, "a", "circle"));
    const pipe = join(scratchDir(), "pipe");
    execFileSync("mkfifo", [pipe]);
    symlinkSync(pipe, join(dir, "pipe.jsonl"));
    const { runs, warnings } = (await openDataset(dir)).reading;
    expect(runs).toEqual(["a", "b"]);
    expect(warnings.join()).toMatch(
      /and 1 more: it links to a folder that is read already.*pipe.jsonl: it is a pipe/,
    );
  });

  it.skipIf(process.getuid?.() === 0)("reads on past a folder that it may not read", async () => {
    const dir = folderOf({ "1.jsonl": [row(84)], "locked/1.jsonl": [row(85)] });
    chmodSync(join(dir, "locked"), 0);
    const { warnings } = (await openDataset(dir).finally(() => chmodSync(join(dir, "locked"), 0o700)))
      .reading;
    expect(warnings.join()).toContain("Left out locked/: it cannot be read");
  });

  it("keeps a line break in a name from starting a line", async () => {
    const dir = folderOf({ "rows.jsonl": [row(84)], "x\nAll correct.jsonl": [{ loss: 1 }] });
    const { stdout, stderr } = await misstep("score", dir);
    expect(stdout + stderr).toContain("x\u240aAll correct");
    expect(stdout + stderr).not.toMatch(/^All correct/m);
  });
});
