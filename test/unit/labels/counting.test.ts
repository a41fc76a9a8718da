import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { exportLabels } from "../../../src/labels/export-labels";
import { labelFacts } from "../../../src/labels/label-facts";
import { defaultLabeller } from "../../../src/labels/labeller";
import { LabelLog } from "../../../src/labels/log";
import { SELECTION_PLACE } from "../../../src/labels/places";
import { Sample } from "../../../src/samples/sample";
import { misstep } from "../helpers/cli";
import { dataPath, jsonl, noData, scratchDir, scratchFile } from "../helpers/files";
import { readRows } from "../helpers/rows";
import { tellingRows } from "../train/rows";

const person = (labeller) => ({ labeller, origin: "person" as const });
const linesOf = (path) =>
  readFileSync(path, "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const fileOf = (rows) => scratchFile("rows.jsonl", jsonl(rows));
const give = async (log, solution, labels, who = "ana", place?) =>
  log.labelSteps(
    solution,
    labels.map((label, step) => ({ step, label })),
    person(who),
    place,
  );

async function exported(path, to, options = {}) {
  const [out, notices] = [join(scratchDir(), "out.jsonl"), []];
  const summary = await exportLabels(
    path,
    { to, out, ...options },
    { onNotice: (text) => notices.push(text) },
  );
  return { ...summary, notices, rows: linesOf(out) };
}

it("takes the same person's labels in export, train, evaluate and bundle, and says so", async () => {
  const me = await defaultLabeller();
  const rows = tellingRows(24).map(({ problem, steps }) => ({ problem, steps }));
  const path = fileOf(rows);
  const [mine, theirs] = [await LabelLog.open(path), await LabelLog.open(`${path}.ben.labels.jsonl`)];
  for (const [at, row] of rows.entries()) await give(mine, row, [1, 1, at < 10 ? -1 : 1], me);
  for (const [at, row] of rows.entries()) await give(theirs, row, [1, 1, at < 16 ? -1 : 1], "a colleague");

  async function counts(...flags) {
    const out = (name) => ["--out", join(dir, name)];
    const dir = scratchDir();
    const wrongIn = (...files) =>
      files.flatMap((file) => linesOf(join(dir, file))).filter(({ labels }) => labels.includes(false)).length;
    const runs = [];
    for (const words of [
      ["export", "--to", "trl", ...out("trl.jsonl")],
      ["train", ...out("model")],
      ["evaluate"],
      ["bundle", "--recipe", "prm", ...out("bundle")],
    ])
      runs.push(await misstep(words[0], path, ...words.slice(1), ...flags, "--json"));
    const reports = runs.map(({ lines }) => lines()[0]);
    for (const [at, { conflicts }] of reports.entries()) {
      expect(conflicts).toEqual(reports[0].conflicts);
      expect(runs[at].stderr).toContain(conflicts.summary);
    }
    const wrong = [
      wrongIn("trl.jsonl"),
      reports[1].data[0].wrong_steps,
      reports[2].steps.counts.wrong_steps,
      wrongIn("bundle/data/train.jsonl", "bundle/data/validation.jsonl"),
    ];
    return { wrong, ...reports[0].conflicts };
  }
  expect(await counts()).toMatchObject({ wrong: [10, 10, 10, 10], count: 6, labeller: me, by_labeller: 6 });
  expect(await counts("--labeller", "a colleague")).toMatchObject({
    wrong: [16, 16, 16, 16],
    by_labeller: 6,
  });
  expect(await counts("--labeller", "nobody")).toMatchObject({
    wrong: [16, 16, 16, 16],
    summary: expect.stringContaining("6 by the latest label, since nobody gave none there"),
  });
}, 60_000);

it("ends a row that the file calls correct at the first error that a person gives it", async () => {
  const row = { id: "a", problem: "P?", steps: ["a", "b", "c", "d"], label: -1, final_answer_correct: true };
  const path = fileOf([row]);
  const log = await LabelLog.open(path);
  await give(log, row, [1, -1]);
  expect((await exported(path, "trl")).rows).toMatchObject([
    { completions: ["a", "b"], labels: [true, false] },
  ]);
  expect(labelFacts((await readRows(path))[0], log, {})).toEqual([
    { progress: "done", hasLabels: true, firstError: 1, hasConflict: false, flagged: false },
  ]);
});

describe("an automatic pair", () => {
  const sample = (answer, reward, more = {}) => ({
    prompt: "What is 6 × 7?",
    completion: `We multiply. The answer is \\boxed{${answer}}.`,
    reward,
    ...more,
  });
  const pairsOf = (rows) =>
    exported(fileOf(rows), "pairs").then(
      ({ rows }) => rows.map(({ chosen, rejected }) => [chosen, rejected].map((text) => /\d+/.exec(text)[0])),
      (error) => error.message,
    );
  const gold = { answer: "42" };
  const none = expect.stringContaining("no sample of its problem is known to be better than another");

  it("sets a right answer against a wrong one, whatever their rewards", async () => {
    expect(await pairsOf([sample(41, 3, gold), sample(42, 1, gold)])).toEqual([["42", "41"]]);
    expect(await pairsOf([sample(41, 3, gold), sample(40, 1, gold)])).toEqual(none);
    expect(await pairsOf([sample(42, 3, gold), sample("42.0", 1, gold)])).toEqual(none);
  });

  it("goes by the reward only without a gold answer, and then by its correctness term", async () => {
    expect(await pairsOf([sample(41, 0), sample(42, 1)])).toEqual([["42", "41"]]);
    const term = (correctness_reward) => ({ correctness_reward });
    expect(await pairsOf([sample(41, 3, term(0)), sample(42, 1, term(1))])).toEqual([["42", "41"]]);
    expect(await pairsOf([sample(41, 3, term(0)), sample(40, 1, term(0))])).toEqual(none);
  });

  it("is counted apart from a person's, with every sample accounted for", async () => {
    const other = (answer) => ({ ...sample(answer, 0, gold), prompt: "What is 40 + 2?" });
    const rows = [
      sample(41, 0, gold),
      sample(42, 0, gold),
      sample(40, 0, gold),
      other(42),
      other(7),
      other(8),
    ];
    const path = fileOf(rows);
    const responses: any = [rows[3].completion, rows[4].completion];
    await (
      await LabelLog.open(path)
    ).state({ kind: "preference", problem: rows[3].prompt, responses, verdict: "A" }, person("ana"));
    const { stderr, lines } = await misstep(
      "export",
      path,
      "--to",
      "pairs",
      "--out",
      `${path}.out.jsonl`,
      "--json",
    );
    expect(linesOf(`${path}.out.jsonl`).map(({ origin }) => origin)).toEqual(["automatic", "person"]);
    expect(stderr).toContain("Pairs: 1 from people's labels; 1 made automatically");
    expect(lines()[0]).toMatchObject({
      pair_origins: { person: 1, automatic: 1 },
      left_out: [
        "1 solution: neither the best nor the worst sample of its problem",
        "1 solution: a person compared other samples of its problem, so no pair is made automatically",
      ],
    });
  });

  it.skipIf(noData)("never has a wrong chosen side in a real GRPO run", async () => {
    const run = dataPath("runs", "trl-two-rewards");
    const samples = (await readRows(run)).flatMap((example) => Sample.allOf(example, 0));
    const { rows } = await exported(run, "pairs");
    const grade = (prompt, text) =>
      samples.find(({ example, attempt }) => attempt.text === text && prompt.includes(example.problem))
        .correct;
    expect(rows.length).toBeGreaterThan(10);
    expect(rows.map(({ prompt, chosen }) => grade(prompt, chosen))).toEqual(rows.map(() => true));
  });
});

it.each([
  ["processbench", [null, null, null], {}, "1 solution: no step is labelled"],
  ["processbench", [1, null, null], {}, "1 solution: only partly labelled, with no wrong step so far"],
  ["processbench", [null, -1, null], {}, "1 solution: an unlabelled step comes before the wrong one"],
  ["trl", [1, -1, null], {}, "1 step: unlabelled, after the first error"],
  [
    "trl",
    [0, 0, 0],
    { neutral: "unlabelled" },
    "1 solution: its only labels are neutral, which count as unlabelled here",
  ],
  ["alpaca", [null, null, null], {}, "1 solution: no step is labelled"],
  ["alpaca", [1, 0, 1], { neutral: "wrong" }, "1 solution: a step is neutral, which counts as wrong here"],
  ["solutions-only", [1, -1, null], {}, "1 solution: a step is wrong"],
  [
    "solutions-only",
    [1, 1, 1],
    { read: { personOnly: true } },
    "1 solution: no step is labelled by a person",
  ],
])("says why %s leaves out %j", async (to, labels, options: any, reason) => {
  const good = { problem: "Q?", steps: ["a", "b", "c"] };
  const path = fileOf([
    { ...good, labels: [1, 1, -1] },
    { ...good, problem: "P?", labels },
  ]);
  await give(await LabelLog.open(path), good, [1, 1, 1]);
  const read = { zeroLabel: "neutral", ...options.read };
  expect((await exported(path, to, { ...options, read })).leftOut).toEqual([reason]);
});

it("leaves neither side of a small file's validation split empty", async () => {
  const rowsOf = (amount) => tellingRows(amount).flatMap((row) => [row, row]);
  for (const [seed, validation] of [0, 1, 2, 3, 4, 5].flatMap((seed) => [
    [seed, 0.1],
    [seed, 0.9],
  ])) {
    const { files } = await exported(fileOf(rowsOf(3)), "trl", { validation, seed });
    expect(files.map(({ rows }) => rows).sort()).toEqual([2, 4]);
  }
  const { files, notices } = await exported(fileOf(rowsOf(1)), "trl", { validation: 0.9 });
  expect([files.map(({ rows }) => rows), notices]).toEqual([
    [2, 0],
    [expect.stringContaining("one problem")],
  ]);
});

it.each(["notes.md", "solve.py"])(
  "exports what was labelled in a selection of %s, while its text is there",
  async (name) => {
    const selected = { problem: "", steps: ["First, 2 + 2 = 4.", "So 4 × 3 = 13."] };
    const path = scratchFile(
      name,
      `import this\n\nSome notes.\n\n${selected.steps.join("\n\n")}\n\nMore notes.\n`,
    );
    await give(await LabelLog.open(path), selected, [1, -1], "ana", SELECTION_PLACE);
    expect(await exported(path, "trl")).toMatchObject({
      rows: [{ completions: selected.steps, labels: [true, false] }],
      notices: [],
    });
    writeFileSync(path, readFileSync(path, "utf8").replace("13", "12"));
    expect(await exported(path, "trl")).toMatchObject({
      rows: [{ labels: [true] }],
      notices: [expect.stringContaining("Left out 1 label on text that is no longer in the file")],
    });
  },
);
