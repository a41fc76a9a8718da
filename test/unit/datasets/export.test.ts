import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { exportLabels } from "../../../src/labels/export-labels";
import { LabelLog } from "../../../src/labels/log";
import { dataPath, jsonl, noData, scratchDir, scratchFile } from "../helpers/files";
import { readRows } from "../helpers/rows";

const parse = (text) =>
  text
    .toString()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const steps = ["Step 1: é", "Step 2: b", "Step 3: c"];
const row = (labels, problem = "P?") => ({ problem, steps, labels });
const ana = { labeller: "ana", origin: "person" as const };

async function exported(source, to, options = {}, name = "out.jsonl") {
  const path = typeof source === "string" ? source : scratchFile("in.jsonl", jsonl(source));
  const out = join(scratchDir(), name);
  const summary = await exportLabels(path, { to, out, read: { zeroLabel: "neutral" }, ...options }, {});
  return { ...summary, out, rows: () => parse(readFileSync(out)) };
}

describe.each(["out.jsonl", "out.json", "out.parquet"])("a round trip through %s", (name) => {
  it.each(["trl", "prm800k", "processbench", "math-shepherd"])("keeps %s labels", async (to) => {
    const labels = [
      [1, 1, -1],
      [1, 1, 1],
    ];
    const { out } = await exported(
      labels.map((each) => row(each)),
      to,
      {},
      name,
    );
    expect(await readRows(out)).toMatchObject(
      labels.map((each) => ({ problem: "P?", attempts: [{ steps, labels: each }] })),
    );
  });

  it.each(["alpaca", "messages", "solutions-only"])("keeps the good solutions as %s", async (to) => {
    const { out } = await exported(
      [row([1, 1, 1]), row([1, -1, null], "bad"), row([1, null, null], "open")],
      to,
      {},
      name,
    );
    expect(await readRows(out)).toMatchObject([{ problem: "P?", attempts: [{ steps }] }]);
  });

  it("keeps pairs, soft labels and rated steps", async () => {
    const pair = await exported(
      [{ prompt: "p", response_a: "x", response_b: "y", winner: "B" }],
      "pairs",
      {},
      name,
    );
    expect((await readRows(pair.out))[0].attempts.map(({ text }) => text)).toEqual(["y", "x"]);
    const soft = await exported([row([0.75, 0.25, null])], "dreamprm", {}, name);
    expect((await readRows(soft.out)).map((each) => each.attempts[0].softLabels)).toEqual([
      [0.75],
      [null, 0.25],
    ]);
    const critique = await exported([row([0, -1, null])], "stepwise-critique", {}, name);
    expect((await readRows(critique.out)).map((each) => each.attempts[0].labels)).toEqual([[0], [null, -1]]);
  });
});

it("never turns a gap into a label, and says what it left out", async () => {
  const { rows, leftOut } = await exported([row([1, null, -1]), row([null, null, null])], "trl");
  expect(rows()).toEqual([{ prompt: "P?", completions: [steps[0]], labels: [true] }]);
  expect(leftOut).toEqual([
    "1 label: an earlier step is unlabelled, and this format has no gaps",
    "1 solution: no step is labelled",
  ]);
});

it.each([
  ["good", [true, true, false]],
  ["wrong", [true, false, false]],
  ["unlabelled", [true]],
])("makes neutral %s", async (neutral, labels) => {
  expect((await exported([row([1, 0, -1])], "trl", { neutral })).rows()[0].labels).toEqual(labels);
});

it("exports a correction, a verdict and a flag from the log", async () => {
  const path = scratchFile(
    "in.jsonl",
    jsonl([{ problem: "P?", steps }, { prompt: "Q?", chosen: "x", rejected: "y" }, row([1, 1, -1], "bad")]),
  );
  const log = await LabelLog.open(path);
  await log.labelSteps({ problem: "P?", steps }, [{ step: 0, label: -1, correction: "better" }], ana);
  await log.state({ kind: "preference", problem: "Q?", responses: ["x", "y"], verdict: "B" }, ana);
  await log.state({ kind: "flag", problem: "bad", flagged: true }, ana);
  const { rows, leftOut } = await exported(path, "pairs");
  expect(rows()).toEqual([
    { prompt: "P?", chosen: "better", rejected: steps[0], origin: "person" },
    { prompt: "Q?", chosen: "y", rejected: "x", origin: "person" },
  ]);
  expect(leftOut).toEqual(["1 row: flagged as a bad problem"]);
  expect(
    (await exported(path, "prm800k"))
      .rows()
      .map(({ label }) => [label.finish_reason, label.steps[0].human_completion?.text]),
  ).toEqual([
    ["found_error", "better"],
    ["bad_problem", undefined],
  ]);
});

it("balances classes, and splits by problem under a seed", async () => {
  const source = Array.from({ length: 200 }, (_, at) => row([1, 1, at % 4 ? 1 : -1], `P${at % 49}`));
  const split = async (seed) =>
    (await exported(source, "trl", { balance: true, validation: 0.3, seed })).files.map(({ path }) =>
      parse(readFileSync(path)),
    );
  const [train, validation] = await split(1);
  expect([...train, ...validation].map(({ labels }) => labels[2]).sort()).toEqual([
    ...Array(50).fill(false),
    ...Array(50).fill(true),
  ]);
  expect(validation.length).toBeGreaterThan(10);
  expect(validation.filter(({ prompt }) => train.some((other) => other.prompt === prompt))).toEqual([]);
  expect(await split(1)).toEqual([train, validation]);
  expect(await split(2)).not.toEqual([train, validation]);
});

it("leaves the old file, and no other, when it fails; and never writes to its source", async () => {
  const out = scratchFile("out.jsonl", "old");
  const path = scratchFile("in.jsonl", jsonl([row([null, null, null])]));
  await expect(exportLabels(path, { to: "trl", out }, {})).rejects.toThrow(
    "Nothing to export as trl. Left out 1 solution: no step is labelled.",
  );
  expect([readdirSync(dirname(out)), readFileSync(out, "utf8")]).toEqual([["out.jsonl"], "old"]);
  await expect(exportLabels(path, { to: "trl", out: path }, {})).rejects.toThrow("is the input");
});

describe.skipIf(noData)("PRM800K's phase 1 test file", () => {
  const source = dataPath("formats/prm800k-phase1-test.jsonl");
  const expected = (to) =>
    parse(gunzipSync(readFileSync(dataPath(`expected/prm800k-phase1-test.${to}.jsonl.gz`))));

  it.each(["stepwise-best", "solutions-only"])("gives prm800k-denorm's %s", async (to) => {
    expect((await exported(source, to)).rows()).toEqual(expected(to));
  });

  it("gives its stepwise-critique, but for the 84 rows where it loses a step", async () => {
    const [ours, theirs] = [
      (await exported(source, "stepwise-critique")).rows(),
      expected("stepwise-critique"),
    ];
    const isMended = (at) => ours[at].responses.length !== theirs[at].responses.length;
    expect(ours.filter((_, at) => isMended(at))).toHaveLength(84);
    expect(
      ours.map((each, at) => (isMended(at) ? { ...each, responses: each.responses.slice(0, -1) } : each)),
    ).toEqual(theirs);
  });

  it("gives only the solved problems as good solutions", async () => {
    expect((await exported(source, "alpaca")).rows()).toHaveLength(90);
  });

  it("survives a round trip with its alternatives", async () => {
    expect(await readRows((await exported(source, "prm800k", {}, "out.parquet")).out)).toEqual(
      await readRows(source),
    );
  });
});
