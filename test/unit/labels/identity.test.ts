import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { labelledExamples } from "../../../src/labels/labelled-examples";
import { LabelLog } from "../../../src/labels/log";
import { bestOfN } from "../../../src/search/best-of-n";
import { problemOf, solutionOf } from "../../../src/solution/problem";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { collect, readRows } from "../helpers/rows";
import { scriptedScorer } from "../helpers/scripted-model";

const author = { labeller: "tester", origin: "person" } as const;
const pictured = (image?: string) => ({ problem: "Find x.", image, steps: ["x = 3"] });
const chat = (first: string, reply = "Yes: \\boxed{4}") => ({
  answer: "4",
  messages: [first, "4", "Are you sure?", reply].map((content, at) => ({
    role: at % 2 ? "assistant" : "user",
    content,
  })),
});
const examplesOf = async (path: string, job = {}) =>
  (await collect(labelledExamples(path, {}, job))).map((row: any) => row.example);
const labelsIn = async (path: string) =>
  (await examplesOf(path)).map(({ attempts }) => attempts[0].labels?.[0]);
const oldLine = (fields: object) => ({ version: 1, time: "2026-01-01T00:00:00.000Z", ...author, ...fields });

it("keeps a label with its picture, wherever the rows move, and in the log alone", async () => {
  const file = scratchFile("rows.jsonl", jsonl(["a.png", undefined, "b.png", "b.png"].map(pictured)));
  const log = await LabelLog.open(file);
  await log.labelSteps({ ...pictured(), images: ["b.png"] }, [{ step: 0, label: -1 }], author, "row 0");
  await log.labelSteps(pictured(), [{ step: 0, label: 1 }], author, "row 0");
  expect(await labelsIn(file)).toEqual([undefined, 1, -1, -1]);
  expect((await examplesOf(log.path)).map(({ images }) => images)).toEqual([["b.png"], undefined]);
  // A colleague with the first release can go on reading a log about plain problems.
  expect(readFileSync(log.path, "utf8").match(/"version":\d/g)).toEqual(['"version":2', '"version":1']);
});

it("flags one chat and not all that end alike, and exports a chat with its earlier turns", async () => {
  const file = scratchFile("rows.jsonl", jsonl([chat("2 + 2?"), chat("1 + 3?")]));
  const [examples, log] = [await readRows(file), await LabelLog.open(file)];
  await log.state({ kind: "flag", flagged: true, ...problemOf(examples[0]) }, author);
  for (const example of examples)
    await log.labelSteps(solutionOf(example, example.attempts[0].steps), [{ step: 0, label: 1 }], author);
  await misstep("export", file, "--to", "trl", "--out", `${file}.out.json`);
  expect(JSON.parse(readFileSync(`${file}.out.json`, "utf8"))).toMatchObject([
    { prompt: expect.stringMatching(/1 \+ 3\?[^]*Are you sure\?$/) },
  ]);
});

it("pools and caches chats by all their turns, and shows the model those turns", async () => {
  const rows = ["2 + 2?", "1 + 3?"].flatMap((first) => [chat(first), chat(first, "No: \\boxed{5}")]);
  const file = scratchFile("rows.jsonl", jsonl(rows));
  const seen = [];
  const scorer = scriptedScorer(() => 0.5);
  const { score } = scorer;
  scorer.score = (solution, job) => (seen.push(solution.conversation[0].content), score(solution, job));
  for (const fresh of [false, false, true])
    expect((await bestOfN(file, { scorer }, { fresh }, {})).problems).toBe(2);
  expect(seen).toEqual([0, 1].flatMap(() => ["2 + 2?", "2 + 2?", "1 + 3?", "1 + 3?"]));
});

it("lets an old label follow its only problem, and guesses nothing among several", async () => {
  const line = oldLine({ kind: "step", label: -1, place: "row 7", problem: "Find x.", steps: ["x = 3"] });
  const labelsOn = async (...images: string[]) => {
    const file = scratchFile("rows.jsonl", jsonl(images.map(pictured)));
    scratchFile("rows.jsonl.labels.jsonl", jsonl([line]), file.slice(0, -"rows.jsonl".length));
    const notices = [];
    const examples = await examplesOf(file, { onNotice: (notice) => notices.push(notice) });
    return [examples.map(({ attempts }) => attempts[0].labels?.[0]), notices];
  };
  expect(await labelsOn("a.png", "a.png")).toEqual([[-1, -1], []]);
  expect(await labelsOn("a.png", "b.png")).toEqual([
    [undefined, undefined],
    [expect.stringContaining("Left out 1 label")],
  ]);
});

it("keeps an old flag, which names no row, on every chat until it is lifted from one", async () => {
  const file = scratchFile("rows.jsonl", jsonl([chat("2 + 2?"), chat("1 + 3?")]));
  scratchFile(
    "rows.jsonl.labels.jsonl",
    jsonl([oldLine({ kind: "flag", flagged: true, problem: "Are you sure?" })]),
    file.slice(0, -10),
  );
  await (
    await LabelLog.open(file)
  ).state({ kind: "flag", flagged: false, ...problemOf((await readRows(file))[1]) }, author);
  const notices = [];
  const examples = await examplesOf(file, { onNotice: (notice) => notices.push(notice) });
  expect([examples.map(({ finishReason }) => finishReason), notices]).toEqual([
    ["bad_problem", undefined],
    [expect.stringContaining("name no row")],
  ]);
});

it("goes on in a long chat from steps that only an old line spells out", async () => {
  const reply = ["a", "b", "c"].map((letter) => `${letter} `.repeat(3000).trim());
  const file = scratchFile("rows.jsonl", jsonl([chat("2 + 2?", reply.join("\n\n"))]));
  const old = oldLine({
    kind: "step",
    label: 1,
    place: "row 0",
    problem: "Are you sure?",
    steps: reply.slice(0, 2),
  });
  const path = scratchFile("rows.jsonl.labels.jsonl", jsonl([old]), file.slice(0, -10));
  const [log, [example]] = [await LabelLog.open(file), await readRows(file)];
  await (
    await import("../../../src/labels/old-labels")
  ).placeOldLabels(log, () => [{ row: 0, example }], false, {});
  await log.labelSteps(solutionOf(example, reply), [{ step: 2, label: -1 }], author);
  expect((await examplesOf(file))[0].attempts[0].labels).toEqual([null, 1, -1]);
  expect((await examplesOf(path)).at(-1)).toMatchObject({
    conversation: { length: 3 },
    attempts: [{ labels: [null, null, -1] }],
  });
});
