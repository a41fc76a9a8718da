import { spawnSync } from "node:child_process";
import { dirname } from "node:path";
import {
  appendFileSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { describe, expect, it } from "vitest";
import { agreementOf, krippendorffAlpha } from "../../../src/labels/agreement";
import { labelledExamples } from "../../../src/labels/labelled-examples";
import { LabelLog } from "../../../src/labels/log";
import { DOCUMENT_PLACE } from "../../../src/labels/lookup";
import { stepLabels } from "../../../src/labels/step-labels";
import { jsonl, scratchFile } from "../helpers/files";
import { collect } from "../helpers/rows";

const solution = { problem: "P?", steps: ["a", "b", "c"] };
const [ana, ben] = ["ana", "ben"].map((labeller) => ({ labeller, origin: "person" as const }));
const source = (rows: unknown[] = [solution]) => scratchFile("rows.jsonl", jsonl(rows));
const give = (log, labels, author = ana, of = solution) =>
  log.labelSteps(
    of,
    Object.entries(labels).map(([step, label]) => ({ step: Number(step), label })),
    author,
    DOCUMENT_PLACE,
  );
const shown = (log, of = solution, viewer = "ana") =>
  stepLabels(log, of, DOCUMENT_PLACE, viewer).map(({ current, outdated }) =>
    outdated ? `was ${outdated.label}` : (current?.label ?? null),
  );
const attempts = async (path, options = {}) =>
  (await collect(labelledExamples(path, options, {}))).map((row: any) => row.example.attempts[0]);

describe("the label log", () => {
  it("keeps the latest label, and unlabelled apart from neutral, across a reload", async () => {
    const path = source();
    const log = await LabelLog.open(path);
    await give(log, { 0: 1, 1: 1, 2: -1 });
    await give(log, { 1: 0, 2: null });
    expect([shown(log), shown(await LabelLog.open(path))]).toEqual([
      [1, 0, null],
      [1, 0, null],
    ]);
  });

  it("opens the format's first version", async () => {
    const line =
      '{"version":1,"time":"2026-01-01T00:00:00.000Z","labeller":"ana","origin":"person","kind":"step","label":-1,"problem":"P?","steps":["a","b"]}';
    const after =
      '{"version":1,"time":"2026-01-01T00:00:00.000Z","labeller":"ana","origin":"person","kind":"step","label":0,"after":"400b30c5765d8c29d755e3ca","steps":["c"]}';
    expect(shown(await LabelLog.open(scratchFile("a.labels.jsonl", `${after}\n${line}\n`)))).toEqual([
      null,
      -1,
      0,
    ]);
  });

  it("shows labels as outdated from an edited step on, but not after a change of white space", async () => {
    const log = await LabelLog.open(source());
    await give(log, { 0: 1, 1: -1, 2: 0 });
    expect(shown(log, { ...solution, steps: ["a", "B!", "c"] })).toEqual([1, "was -1", "was 0"]);
    expect(shown(log, { problem: " P?\r\n", steps: ["a ", "b", "c"] })).toEqual([1, -1, 0]);
  });

  it("loses nothing when two windows write at once", async () => {
    const path = source();
    const solutions = Array.from({ length: 40 }, (_, at) => ({ ...solution, problem: `P${at}` }));
    const windows = [await LabelLog.open(path), await LabelLog.open(path)];
    await Promise.all(solutions.map((each, at) => give(windows[at % 2], { 0: 1 }, ana, each)));
    await windows[0].refresh();
    expect(solutions.map((each) => shown(windows[0], each)[0])).toEqual(Array(40).fill(1));
  });

  it("loses only the torn line", async () => {
    const path = source();
    const log = await LabelLog.open(path);
    await give(log, { 0: 1 });
    appendFileSync(log.path, '{"version":1,"time":"20');
    await give(await LabelLog.open(path), { 1: -1 });
    await log.refresh();
    expect([shown(log), log.damagedLines]).toEqual([[1, -1, null], 1]);
  });

  it("reads both sides of a git conflict, in any order, and follows a checkout", async () => {
    const log = await LabelLog.open(source());
    await give(log, { 0: 1 });
    await give(log, { 0: -1, 1: 0 });
    const [early, late, other] = readFileSync(log.path, "utf8").trim().split("\n");
    writeFileSync(
      log.path,
      ["<<<<<<< HEAD", late, "=======", early, other, ">>>>>>> theirs", ""].join("\r\n"),
    );
    await log.refresh();
    expect([shown(log), log.damagedLines]).toEqual([[-1, 0, null], 0]);
    writeFileSync(log.path, `${early}\n`);
    await log.refresh();
    expect(shown(log)).toEqual([1, null, null]);
  });

  it("sees a colleague's line that a merge puts before its own, however alike the two end", async () => {
    const long = { problem: "P?", steps: ["a long step ".repeat(20)] };
    const [ours, theirs] = [await LabelLog.open(source()), await LabelLog.open(source())];
    await give(ours, { 0: 1 }, ana, long);
    await give(theirs, { 0: 0 }, ben, long);
    writeFileSync(ours.path, readFileSync(theirs.path, "utf8") + readFileSync(ours.path, "utf8"));
    await ours.refresh();
    expect(shown(ours, long, "ben")).toEqual([0]);
  });

  it("sees an early line change in a long log that is replaced", async () => {
    const log = await LabelLog.open(source());
    await give(log, { 0: 1 });
    await give(log, { 0: 1 }, ben, { problem: "P?", steps: ["x".repeat(70_000)] });
    writeFileSync(`${log.path}.new`, readFileSync(log.path, "utf8").replace('"label":1', '"label":0'));
    renameSync(`${log.path}.new`, log.path);
    await log.refresh();
    expect(shown(log)[0]).toBe(0);
  });

  it("merges in git, as a union or with its conflict markers left in", async () => {
    for (const attributes of ["*.labels.jsonl merge=union\n", ""]) {
      const path = source();
      scratchFile(".gitattributes", attributes, dirname(path));
      const git = (...args) =>
        spawnSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args], {
          cwd: dirname(path),
        }).status;
      const commit = async (labels, author) => {
        await give(await LabelLog.open(path), labels, author);
        expect([git("add", "."), git("commit", "-m", "Label")]).toEqual([0, 0]);
      };
      git("init", "--initial-branch", "ana");
      await commit({ 0: 1 }, ana);
      git("branch", "ben");
      await commit({ 1: -1 }, ana);
      git("switch", "ben");
      await commit({ 1: 0, 2: 1 }, ben);
      expect(git("merge", "--no-edit", "ana")).toBe(attributes ? 0 : 1);
      const log = await LabelLog.open(path);
      expect([shown(log), agreementOf(log).conflicts, log.damagedLines]).toEqual([[1, -1, null], 1, 0]);
    }
  });

  it("reports a failed write, and does not show the label", async () => {
    const log = await LabelLog.open(source());
    mkdirSync(log.path);
    await expect(give(log, { 0: 1 })).rejects.toThrow(/labels.jsonl: it is a folder/);
    expect(shown(log)).toEqual([null, null, null]);
  });

  it("refuses a newer version", async () => {
    await expect(LabelLog.open(scratchFile("a.labels.jsonl", '{"version":4}\n'))).rejects.toThrow(
      "Update Misstep",
    );
  });

  it("grows in step with a long trace, and is training data without its source", async () => {
    const long = { problem: "P?", steps: Array.from({ length: 300 }, (_, at) => `${at} ${"x".repeat(500)}`) };
    const path = source([long]);
    const log = await LabelLog.open(path);
    await give(
      log,
      long.steps.map(() => 1),
      ana,
      long,
    );
    expect(statSync(log.path).size).toBeLessThan(2 * statSync(path).size);
    rmSync(path);
    expect(await attempts(log.path)).toMatchObject([{ steps: long.steps, labels: long.steps.map(() => 1) }]);
  });
});

describe("whose label counts", () => {
  it("is a person's over the file's, and the file's over a model's, wherever the row moves", async () => {
    const row = { ...solution, labels: [1, 1, null] };
    const path = source([row]);
    const log = await LabelLog.open(path);
    await give(log, { 0: 0 });
    await give(log, { 0: 1, 1: -1, 2: 1 }, { labeller: "ana", origin: "model" } as any);
    writeFileSync(path, jsonl([{ problem: "other", steps: ["a"] }, row]));
    expect((await attempts(path))[1]).toMatchObject({
      labels: [0, 1, 1],
      origins: ["person", "file", "model"],
    });
    expect((await attempts(path, { personOnly: true }))[1].labels).toEqual([0, null, null]);
  });

  it("is the viewer's own, with a colleague's log beside it counted for agreement", async () => {
    const path = source();
    await give(await LabelLog.open(path), { 0: 1, 1: 1, 2: -1 });
    await give(await LabelLog.open(`${path}.ben.labels.jsonl`), { 0: 1, 1: -1, 2: -1 }, ben);
    const log = await LabelLog.open(path);
    expect([shown(log), shown(log, solution, "ben")]).toEqual([
      [1, 1, -1],
      [1, -1, -1],
    ]);
    expect(agreementOf(log)).toEqual({
      labellers: ["ana", "ben"],
      sharedSteps: 3,
      conflicts: 1,
      alpha: expect.closeTo(4 / 9, 9),
    });
  });
});

it("gives the alpha of example C in Krippendorff's “Computing Krippendorff's Alpha-Reliability” (2011)", () => {
  const observers = ["123321412...", "1233224125.3", ".3332342251.", "12332441251."];
  const units = [...observers[0]].map((_, unit) =>
    observers.map((values) => values[unit]).filter((value) => value !== "."),
  );
  expect(krippendorffAlpha(units)).toBeCloseTo(0.743, 3);
  expect(krippendorffAlpha([[1, 1], [1]])).toBeNull();
});
