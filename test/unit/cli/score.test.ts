import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { misstep } from "../helpers/cli";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";

const row = {
  id: "a1",
  problem: "What is 17 × 24?",
  steps: ["We multiply.", "17 × 24 = 418", "The answer is 418."],
  gold: "408",
};

it("prints one JSON line for each row, in order, and exits with 1 if any failed", async () => {
  const path = scratchFile(
    "a.jsonl",
    `${jsonl([row])}{oops\n${jsonl([{ problem: "Hi?", solution: "Hello." }])}`,
  );
  const { code, lines } = await misstep("score", path, "--json");
  const steps = [
    { findings: [] },
    { text: "17 × 24 = 418", findings: [{ message: "17 × 24 is 408, not 418" }] },
    { score: expect.any(Number) },
  ];
  expect(lines()).toMatchObject([
    { row: 0, id: "a1", model: "builtin", first_error: 1, answer: "418", answer_correct: false, steps },
    { row: 1, error: expect.stringMatching(/^line 2: not valid JSON: /) },
    { row: 2, id: null, first_error: null, answer: null, answer_correct: null },
  ]);
  expect([code, readdirSync(dirname(path))]).toEqual([1, ["a.jsonl"]]);
});

it("takes a solution file as row 0, and shows it step by step", async () => {
  const path = scratchFile("a.md", `\uFEFF${row.problem}\r\n\r\n${row.steps.join("\r\n\r\n")}`);
  expect((await misstep("score", path, "--json")).lines()).toMatchObject([
    { row: 0, steps: row.steps.map((text) => ({ text })) },
  ]);
  expect((await misstep("score", path)).stdout).toMatch(
    /✗ +2 .*\n +↳ 17 × 24 is 408, not 418[^]*first error: step 2/,
  );
});

it("does not call a solution sound when a check proves what the model misses", async () => {
  const { stdout } = await misstep(
    "score",
    scratchFile("a.md", "What is 2 + 2?\n\n2 + 2 = 5"),
    "--threshold",
    "0",
  );
  expect(stdout).toContain("First proved error: step 1.");
});

it("stores a dataset's results beside it, and keeps its text from steering the terminal", async () => {
  const path = scratchFile(
    "a.jsonl",
    jsonl([{ id: "\x1b]0;x\x07", problem: "p", steps: ["\x1b[2J\x9b1m hello"] }]),
  );
  const { code, stdout } = await misstep("score", path);
  expect([code, /[^\P{Cc}\n]/u.test(stdout)]).toEqual([0, false]);
  expect(JSON.parse(readFileSync(`${path}.scores.jsonl`, "utf8"))).toMatchObject({ version: 1, row: 0 });
});

it("reads other shapes by flags, and exports", async () => {
  const path = scratchFile("a.jsonl", jsonl([{ x: { q: "P?", a: ["s", "t"], ok: [1, 0] } }]));
  const out = join(scratchDir(), "out.jsonl");
  const { lines } = await misstep(
    "export",
    path,
    "--to",
    "trl",
    "--out",
    out,
    "--prompt-key",
    "x.q",
    "--response-key",
    "x.a",
    "--labels-key",
    "x.ok",
    "--json",
  );
  expect(lines()).toMatchObject([{ files: [{ path: out, rows: 1 }], left_out: [], unreadable_rows: 0 }]);
  expect(JSON.parse(readFileSync(out, "utf8"))).toEqual({
    prompt: "P?",
    completions: ["s", "t"],
    labels: [true, false],
  });
});

it.each([
  [["score", "missing.jsonl"], "Cannot read missing.jsonl: no such file"],
  [["score", scratchDir()], "a folder with no data"],
  [["score", "a.jsonl", "--device", "tpu"], "Choose from auto, cpu"],
  [["export", "a.jsonl", "--to", "trl"], "--out"],
  [["scroe"], "Did you mean score"],
])("exits with 2 on %j", async (args, message) => {
  expect(await misstep(...args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
