import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { labelledExamples } from "../../../src/labels/labelled-examples";
import { LabelLog } from "../../../src/labels/log";
import { placeOf } from "../../../src/labels/lookup";
import { stepLabels } from "../../../src/labels/step-labels";
import { placeOldLabels } from "../../../src/labels/old-labels";
import { readBuiltin } from "../../../src/scoring/builtin/model-files";
import { openScorer } from "../../../src/scoring/open";
import { scoreDataset } from "../../../src/scoring/score-dataset";
import { solutionOf } from "../../../src/solution/problem";
import { misstep } from "../helpers/cli";
import { scratchDir } from "../helpers/files";
import { collect, readRows } from "../helpers/rows";
import { scriptedServer } from "../helpers/scripted-model";
import { releaseFolder, RELEASES } from "./releases";
import { SCRIPT } from "./runs";

let at: (name: string) => string;
/** Gives each test of a suite its own copy of a release's files. */
const useFilesOf = (release: string) =>
  beforeEach(() => {
    const folder = scratchDir();
    cpSync(releaseFolder(release), folder, { recursive: true });
    at = (name) => join(folder, name);
  });
const linesOf = (name: string) =>
  readFileSync(at(name), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const labelled = async (name: string) =>
  (await collect(labelledExamples(at(name), {}, {}))).map((row: any) => row.example);
const labelsIn = async (name: string) => (await labelled(name)).map(({ attempts }) => attempts[0].labels);

describe.each(RELEASES)("a label log of $release", ({ release }) => {
  useFilesOf(release);

  it("has all the labels of a long trace, with or without its source", async () => {
    expect(linesOf("long.jsonl.labels.jsonl").some(({ after }) => after)).toBe(true);
    for (const name of ["long.jsonl", "long.jsonl.labels.jsonl"])
      expect(await labelsIn(name)).toEqual([[...Array(39).fill(1), -1]]);
  });

  it("keeps its flags and verdicts", async () => {
    expect((await labelled("training.jsonl"))[0].finishReason).toBe("bad_problem");
    expect((await labelled("pairs.jsonl"))[0].attempts.map(({ side }) => side)).toEqual([
      "rejected",
      "chosen",
    ]);
  });

  it("gives each label to the row at its place, where the words fit several problems", async () => {
    expect(await labelsIn("pictures.jsonl")).toEqual([[1], [-1], undefined]);
    expect(await labelsIn("chats.jsonl")).toEqual([undefined, [1, -1]]);
  });

  it("follows a problem out of its chat template", async () => {
    expect(await labelled("templated.jsonl")).toMatchObject([
      { problem: "What is 6 × 7?", attempts: [{ labels: [1, -1] }] },
    ]);
  });

  it("follows a file into its problems", async () => {
    const examples = await labelled("sheet.md");
    expect(examples.find(({ problem }) => problem.includes("1 + 1")).attempts[0].labels[0]).toBe(1);
    const wrong = examples.flatMap(({ attempts: [{ steps, labels }] }) =>
      steps.filter((_, step) => labels?.[step] === -1),
    );
    expect(wrong).toEqual(["So 9 - 2 = 6."]);
  });

  it("takes new labels on rows that old ones were moved to, and is not rewritten", async () => {
    const path = at("pictures.jsonl");
    const before = readFileSync(at("pictures.jsonl.labels.jsonl"), "utf8");
    const solution = { problem: "Find x.", images: ["b.png"], steps: ["x = 3"] };
    await (
      await LabelLog.open(path)
    ).labelSteps(solution, [{ step: 0, label: 0 }], { labeller: "tester", origin: "person" });
    expect(await labelsIn("pictures.jsonl")).toEqual([[1], [0], undefined]);
    expect(readFileSync(at("pictures.jsonl.labels.jsonl"), "utf8").startsWith(before)).toBe(true);
  });
});

describe("a label log that only 0.1 writes", () => {
  useFilesOf("0.1.0");

  it("shows a label as outdated once thinking comes before its step, and still exports it", async () => {
    const path = at("thinking.jsonl");
    const [log, dataset] = [await LabelLog.open(path), await openDataset(path)];
    await placeOldLabels(log, () => dataset.rows({}), false, {});
    const [example] = await readRows(path);
    const shown = stepLabels(
      log,
      solutionOf(example, example.attempts[0].steps),
      placeOf(example, 0, 0),
      "tester",
    );
    expect(shown.map(({ outdated }) => outdated?.label)).toEqual([undefined, undefined, -1]);
    await misstep("export", path, "--to", "trl", "--out", at("out.jsonl"));
    expect(linesOf("out.jsonl")).toEqual([
      { prompt: "What is 6 × 8?", completions: ["The answer is \\boxed{46}."], labels: [false] },
    ]);
  });
});

describe("what 0.2 added", () => {
  useFilesOf("0.2.0");

  it("keeps apart the labels of trajectories that differ only in a tool's result", async () => {
    expect(await labelsIn("runs.jsonl")).toEqual([
      [1, 1],
      [1, -1],
    ]);
  });

  it("keeps a note, a correction and a colleague's label", async () => {
    const [example] = await readRows(at("team.jsonl"));
    const solution = solutionOf(example, example.attempts[0].steps);
    const log = await LabelLog.open(at("team.jsonl"));
    const shownTo = (labeller: string) =>
      stepLabels(log, solution, "0", labeller).map(({ current }) => current);
    expect(shownTo("tester")).toMatchObject([
      { label: 1 },
      { label: -1, note: "Off by one.", correction: "5 + 8 = 13" },
    ]);
    expect(shownTo("colleague")[0]).toMatchObject({ label: 0 });
  });

  it("reads a file by its saved fields", async () => {
    expect(await readRows(at("odd.jsonl"))).toMatchObject([
      { problem: "What is 2 + 2?", goldAnswer: "4", attempts: [{ steps: ["We add.", "2 + 2 = 5"] }] },
    ]);
  });
});

describe.each(RELEASES)("a model of $release", ({ release, pinned }) => {
  useFilesOf(release);

  it.each(["imported", "adapted", "head"])("gives the scores that it gave: %s", async (model) => {
    const lines = (await misstep("score", at("rows.jsonl"), "--model", at(model), "--json")).lines();
    expect(lines.map(({ steps }) => steps.map(({ score }) => score))).toEqual(
      pinned.scores[model].map((scores) =>
        scores.map((score) => expect.closeTo(score, model === "adapted" ? 5 : 2)),
      ),
    );
  });

  it("can be trained further, on the edition of the checks that it knows", async () => {
    expect(
      (await misstep("train", at("training.jsonl"), "--model", at("adapted"), "--out", at("again"))).code,
    ).toBe(0);
    const versionOf = async (model: string) => (await readBuiltin(at(model))).settings.version;
    expect(await versionOf("again")).toBe(await versionOf("adapted"));
    const { stdout } = await misstep("evaluate", at("training.jsonl"), "--model", at("adapted"));
    expect(stdout).toMatch(/^It cannot be told whether .* a file named training\.jsonl/);
  });
});

describe.each(RELEASES)("a result file of $release", ({ release }) => {
  useFilesOf(release);

  it("spares the model every score that it holds", async () => {
    const scorer = await openScorer({ model: at("imported") }, {});
    scorer.score = () => Promise.reject(new Error("asked again"));
    const out = at("rows.jsonl.imported.scores.jsonl");
    const scoresIn = (lines) => lines.map(({ steps }) => steps.map(({ score }) => score));
    const before = scoresIn(linesOf("rows.jsonl.imported.scores.jsonl"));
    expect(
      scoresIn(await collect(scoreDataset(await openDataset(at("rows.jsonl")), scorer, { out }, {}))),
    ).toEqual(before);
    await scorer.dispose();
  });

  it("keeps its samples, and is topped up", async () => {
    const textsOf = () =>
      linesOf("rows.jsonl.samples.jsonl").map(({ candidates }) => candidates.map(({ text }) => text));
    const before = textsOf();
    const server = await scriptedServer(SCRIPT);
    await misstep("search", at("rows.jsonl"), "--generator", server.url, "--samples", "4");
    expect(textsOf()).toEqual(before.map((texts) => [...texts, expect.any(String)]));
  });

  it.each([
    ["scores", "score"],
    ["judged", "judge --judge URL"],
    ["beam", "search --generator URL --width 2"],
    ["rollouts", "rollout --generator URL --rollouts 2"],
  ])("is taken for its own by the command that made it: %s", async (kind, line) => {
    const [command, ...flags] = line.replace("URL", (await scriptedServer(SCRIPT)).url).split(" ");
    expect((await misstep(command, at("rows.jsonl"), ...flags)).code).toBe(0);
    expect(linesOf(`rows.jsonl.${kind}.jsonl`).map(({ id }) => id)).toEqual(["slip", "sound"]);
  });

  it("opens as a pool, where it holds solutions", async () => {
    for (const kind of ["samples", "beam"])
      expect(await readRows(at(`rows.jsonl.${kind}.jsonl`))).toMatchObject([
        { kind: "pool", goldAnswer: "408" },
        {},
      ]);
  });
});

it.each(RELEASES)("reads the data of a bundle of $release", async ({ folder }) => {
  const rows = await readRows(join(folder, "bundle/data/train.jsonl"));
  expect(rows.length).toBeGreaterThan(60);
  expect(rows.every(({ attempts }) => attempts[0].labels.length > 0)).toBe(true);
});

describe("a stored format", () => {
  let server;
  useFilesOf("0.2.0");

  beforeEach(async () => {
    server = await scriptedServer({ reply: () => '{"answer": "no"}' });
    writeFileSync(at("rows.question.json"), JSON.stringify({ version: 1, question: "Why?" }, null, 2));
    await misstep("ask", at("rows.jsonl"), "Why?", "--judge", server.url);
  });

  // One line for each stored format: its file, the version that this Misstep writes, and a command that opens it.
  it.each([
    ["rows.jsonl.labels.jsonl", 3, "evaluate rows.jsonl"],
    ["rows.jsonl.scores.jsonl", 1, "score rows.jsonl"],
    ["imported/misstep-model.json", 3, "score rows.jsonl --model imported --json"],
    ["adapted/builtin.json", 3, "score rows.jsonl --model adapted --json"],
    ["rows.jsonl.why.asked.json", 1, "query rows.jsonl --select ask.why"],
    ["rows.jsonl.why.asked.jsonl", 1, "query rows.jsonl --select ask.why"],
    ["rows.question.json", 1, "ask rows.jsonl rows.question.json --judge URL"],
    ["odd.jsonl.fields.json", 1, "inspect odd.jsonl"],
  ])("opens %s up to version %i, and refuses a newer one", async (name, version, line) => {
    const words = line
      .replace("URL", server.url)
      .split(" ")
      .map((word) => (/^(rows|odd|imported|adapted)/.test(word) ? at(word) : word));
    const original = readFileSync(at(name), "utf8");
    const runAtVersion = async (number: number) => {
      writeFileSync(at(name), original.replace(/^(\{| {2})"version":( ?)\d+/gm, `$1"version":$2${number}`));
      return misstep(...words);
    };
    expect((await runAtVersion(version)).code).toBe(0);
    expect(await runAtVersion(version + 1)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Update Misstep"),
    });
  });
});
