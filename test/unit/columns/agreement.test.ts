import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { cachePath } from "../../../src/support/cache";
import { mediaPath } from "../../../src/support/paths";
import { RUN } from "../groups/made-up-run";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchDir, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";

// Every command must give the same facts for the same sample. The view's side is in test/unit/engine.

const inFolder = (folder: string) => readdirSync(folder).map((name) => join(folder, name));
const FIXTURES = [
  ...inFolder(fixturePath("cases")).filter((path) => !/index\.json|thinking-as-problem/.test(path)),
  ...inFolder(fixturePath("runs")),
  ...inFolder(mediaPath("examples")),
];
const json = async (...words: string[]) => (await misstep(...words, "--json")).lines();
const copyOf = (path: string) => {
  const copy = join(scratchDir(), basename(path));
  cpSync(path, copy, { recursive: true });
  return copy;
};
const total = (lines: any[], valueOf: (line: any) => unknown) =>
  lines.reduce((sum, line) => sum + Number(valueOf(line)), 0);

it.each(FIXTURES.map((path) => [basename(path), path]))(
  "score, groups, best-of-n, query and its export agree on %s",
  async (_, given) => {
    const path = copyOf(given);
    const facts = await json("query", path, "--select", "answer,correct,truncated,loop,errors,empty");
    expect(facts.length).toBeGreaterThan(0);

    const scored = (await json("score", path)).filter((line) => !line.error);
    expect(
      scored.map((line) => ({
        row: line.row,
        sample: line.attempt ?? 0,
        answer: line.answer,
        correct: line.answer_correct,
        truncated: line.truncated,
        loop: line.trace?.loops.length > 0,
        errors: total(
          line.steps,
          ({ findings }) => findings.filter((finding) => finding.corrected_at === null).length,
        ),
        empty: line.steps.every(({ text }) => !text.trim()),
      })),
    ).toEqual(facts);

    const [groups, steps] = [await json("groups", path), await json("groups", path, "--by-step")];
    const counts = {
      samples: facts.length,
      correct: total(facts, ({ correct }) => correct),
      unknown: total(facts, ({ correct }) => correct === null),
      truncated: total(facts, ({ truncated }) => truncated),
    };
    expect({
      samples: total(groups, ({ samples }) => samples),
      correct: total(groups, ({ right }) => right),
      unknown: total(groups, ({ unknown }) => unknown),
      truncated: total(groups, ({ cut_offs }) => cut_offs),
    }).toEqual(counts);
    expect({
      samples: total(steps, ({ samples }) => samples),
      correct: Math.round(total(steps, ({ accuracy, samples }) => accuracy * samples)),
      unknown: total(steps, ({ unknown }) => unknown),
      truncated: total(steps, ({ found }) => found["cut-off"]),
    }).toEqual(counts);
    expect(total(steps, ({ found }) => found.proved)).toBe(total(facts, ({ errors }) => errors > 0));

    const [ranking] = await json("best-of-n", path, "--ranking");
    const ranked = (ranking?.ranked ?? []).flatMap(({ candidates }) => candidates);
    for (const { row, attempt, answer, correct } of ranked)
      expect(facts.find((each) => each.row === row && each.sample === attempt)).toMatchObject({
        answer,
        correct,
      });
    if (groups.some(({ samples }) => samples > 1) && ranking) expect(ranked).toHaveLength(facts.length);

    const out = join(scratchDir(), "flat.jsonl");
    await misstep("query", path, "--select", "answer,correct,truncated,loop,errors,empty", "--out", out);
    expect(readFileSync(out, "utf8")).toBe(jsonl(facts));
  },
);

it("counts empty replies as wrong, and a truncated guess as no answer", async () => {
  expect(await json("groups", fixturePath("cases", "empty-replies.jsonl"), "--by-step")).toMatchObject([
    { samples: 4, accuracy: 0.25 },
  ]);
  expect(
    await json("query", fixturePath("cases", "truncated-guess.jsonl"), "--select", "truncated,correct"),
  ).toMatchObject([
    { truncated: true, correct: false },
    { truncated: false, correct: false },
  ]);
});

it("derives a stored line's facts again when only the stop reason has changed", async () => {
  const text = readFileSync(fixturePath("cases", "truncated-guess.jsonl"), "utf8");
  const path = scratchFile("rows.jsonl", text);
  const truncated = async () =>
    (await json("score", path, "--out", `${path}.scores.jsonl`)).map((line) => line.truncated);
  expect(await truncated()).toEqual([true, false]);
  writeFileSync(path, text.replace('"length"', '"stop"'));
  expect(await truncated()).toEqual([false, false]);
});

describe("--where on other commands", () => {
  const POOL = jsonl(
    [6, 7].map((n) => ({
      problem: `What is ${n} × 7?`,
      answer: String(n * 7),
      responses: [1, 0, 2, 0].map(
        (off, at) => `Try ${at}.\n\n${n} × 7 = ${n * 7 + off}, so \\boxed{${n * 7 + off}}.`,
      ),
    })),
  );
  const places = (lines: any[]) =>
    lines.map(({ row, attempt, sample }) => `${row}.${attempt ?? sample}`).sort();

  it("gives each of them the samples that query gives, under their places in the file", async () => {
    const path = scratchFile("pool.jsonl", POOL);
    const where = ["--where", "correct or row == 1 and sample == 2"];
    const wanted = places(await json("query", path, ...where));
    expect(wanted).toEqual(["0.1", "0.3", "1.1", "1.2", "1.3"]);
    const { url } = await scriptedServer({ reply: () => "<answer>[[none]]</answer>" });
    expect(places(await json("score", path, ...where))).toEqual(wanted);
    expect(places(await json("judge", path, "--judge", url, ...where))).toEqual(wanted);
    const [{ ranked }] = await json("best-of-n", path, "--ranking", ...where);
    expect(places(ranked.flatMap(({ candidates }) => candidates))).toEqual(wanted);
    expect(await json("groups", path, ...where)).toMatchObject([
      { samples: 2, right: 2 },
      { samples: 3, right: 2 },
    ]);
    const searched = await json(
      "search",
      path,
      "--generator",
      url,
      "--samples",
      "1",
      "--where",
      "row == 1 and sample == 2",
    );
    expect(searched.map(({ row }) => row)).toEqual([1]);
  });

  it("keeps the stored results of the samples that it leaves out", async () => {
    const path = scratchFile("pool.jsonl", POOL);
    const scored = async () => places(await json("query", path, "--where", "scored"));
    await misstep("score", path, "--where", "sample == 3");
    await misstep("score", path, "--where", "sample == 0");
    expect(await scored()).toEqual(["0.0", "0.3", "1.0", "1.3"]);
    await misstep("score", path, "--where", "row == 1", "--fresh");
    expect(await scored()).toEqual(["0.0", "0.3", "1.0", "1.1", "1.2", "1.3"]);
  });

  it("filters a folder by its training steps", async () => {
    const folder = scratchDir();
    for (const [name, content] of Object.entries(RUN)) scratchFile(name, content, folder);
    expect(await json("groups", join(folder, "run"), "--by-step", "--where", "train_step > 2")).toMatchObject(
      [{ step: 10, samples: 2 }],
    );
  });
});

it.each([
  ["stored beside the data", []],
  ["printed as JSON", ["--json"]],
])("evaluate and best-of-n ask no model for scores that were %s", async (_, flags) => {
  const rows = [-1, 1, -1].map((label, at) => ({
    problem: "What is 6 × 7?",
    steps: [`Try ${at}.`, "\\boxed{42}"],
    label,
    answer: "42",
  }));
  const path = scratchFile("rows.jsonl", jsonl(rows));
  const server = await scriptedServer({ reply: () => "<answer>[[none]]</answer>" });
  const model = ["--model", `judge:${server.url}`];
  expect((await misstep("score", path, ...model, ...flags)).code).toBe(0);
  const asked = server.requests.length;
  expect(asked).toBeGreaterThan(0);
  // The judge's own cache of replies would hide a second request.
  rmSync(cachePath("judge-1"), { recursive: true });
  for (const command of ["evaluate", "best-of-n"])
    expect((await misstep(command, path, ...model)).code).toBe(0);
  expect(server.requests).toHaveLength(asked);
});
