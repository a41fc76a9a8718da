import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { presetOf } from "../../../src/columns/presets";
import { openDataset } from "../../../src/datasets/open";
import { fileHandlers } from "../../../src/engine/handlers/files";
import { scoreDataset, scorePathOf } from "../../../src/scoring/score-dataset";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";
import { collect } from "../helpers/rows";
import { openView } from "./open-view";

// Each step's text starts with the score that the model below gives it.
const row = (id, scores, more = {}) => ({
  id,
  problem: `Problem ${id}`,
  steps: scores.map((score) => `${score} so \\boxed{1}`),
  ...more,
});
const ROWS = [
  row("sound", [0.9, 0.99], { label: -1, gold: "1" }),
  row("lucky", [0.9, 0.1], { gold: "1" }),
  row("convincing", [0.95, 0.97], { gold: "2" }),
  row("unsure", [0.55, 0.9, 0.9], { label: 0 }),
  { ...row("café", [0.2]), problem: 'Ünïcode "quoted"' },
];
const scorerNamed = (name, scoreOf): any => ({
  info: { name, revision: "1", kind: "prm", rule: "first-below", threshold: 0.5 },
  score: async ({ steps }) => ({ steps: steps.map((step) => ({ score: scoreOf(parseFloat(step)) })) }),
});
const score = async (path, scorer) =>
  collect(scoreDataset(await openDataset(path), scorer, { out: scorePathOf(path, scorer.info.name) }, {}));

async function open() {
  const path = scratchFile("rows.jsonl", `${jsonl(ROWS).replace("Ü", "\\u00dc")}{oops\n`);
  await score(
    path,
    scorerNamed("plain", (value) => value),
  );
  const view = await openView(path);
  await expect.poll(() => view.status().scored).toBe(5);
  return { path, ...view };
}

it("sorts, filters and searches", async () => {
  const { ids, status, overview } = await open();
  await ids({ order: { column: "worst_order" } }).toBe("lucky café unsure sound convincing !");
  await ids({ order: { column: "queue_order" } }).toMatch(/^convincing unsure /);
  await ids({ filters: [presetOf("first-error")] }).toBe("lucky café");
  await ids({ filters: [presetOf("right-answer-wrong-step")] }).toBe("lucky");
  await ids({ filters: [presetOf("disagrees")] }).toBe("unsure");
  await ids({ filters: [presetOf("unlabelled"), { where: "score >= 0.15" }] }).toBe("convincing café");
  await ids({ filters: [presetOf("unreadable")] }).toBe("!");
  await ids({ search: 'ünïcode "QUOTED' }).toBe("café");
  await ids({ search: "problem sound" }).toBe("sound");
  await ids({ search: "steps" }).toBe("");
  expect(status()).toMatchObject({
    rows: 6,
    unreadable: 1,
    model: "plain",
  });
  const { buckets } = (await overview()).distributions.score;
  expect(buckets.flatMap(({ samples }, bin) => (samples > 0 ? bin : []))).toEqual([2, 4, 11, 18, 19]);
});

it("follows the labels in its filters, counts and exports, but moves no row that was opened", async () => {
  const { path, ids, page, status } = await open();
  const unlabelled = { filters: [presetOf("unlabelled")], order: { column: "queue_order" } };
  await ids(unlabelled).toBe("convincing café lucky");
  await page(unlabelled, { row: 2, attempt: 0 });
  const edit = (at, change) =>
    fileHandlers.editLabels(
      { path, solution: ROWS[at], place: `id ${ROWS[at].id}`, labeller: "ana", edit: change },
      {} as any,
    );
  const { undo } = await edit(2, { firstError: 1 });
  await edit(1, { firstError: 1 });
  await expect.poll(() => status().labelled).toBe(2);
  await ids(unlabelled).toBe("convincing café");
  expect(await page(unlabelled)).toMatchObject({
    matches: { rows: 1 },
    leftOver: 1,
    entries: [{ isLeftOver: true, labelled: "done" }, { isLeftOver: false }],
  });

  await edit(2, undo);
  await expect.poll(async () => (await page(unlabelled)).leftOver).toBe(0);
  await ids(unlabelled).toBe("convincing café");
  await ids({ filters: [presetOf("labelled")] }).toBe("lucky");

  // With no pause after the label, in which the view could catch up by itself.
  await edit(4, { firstError: 0 });
  const bench = { path, read: {}, labeller: "ana" };
  const options = { to: "trl" as const, out: `${path}.out.jsonl` };
  const filter = { ...bench, where: presetOf("labelled").where };
  const { files } = await fileHandlers.exportLabels({ ...bench, options, filter }, {} as any);
  expect(files).toMatchObject([{ rows: 2 }]);
});

it("keeps a label's note and origin, and undoes it", async () => {
  const target = {
    path: scratchFile("rows.jsonl", jsonl(ROWS)),
    solution: ROWS[1],
    place: "id lucky",
    labeller: "ana",
  };
  const edit = (change) => fileHandlers.editLabels({ ...target, edit: change }, {} as any);
  await edit({ steps: [{ step: 0, label: 0, note: "idle" }] });
  const { labels, undo } = await edit({ firstError: 1, model: "plain" });
  expect(labels.steps.map(({ current }) => [current.label, current.origin, current.note])).toEqual([
    [0, "person", "idle"],
    [-1, "accepted", undefined],
  ]);
  expect((await edit(undo)).labels.steps.map(({ current }) => current?.label)).toEqual([0, undefined]);
});

it("counts the conflicts that its filter finds, as they come and go", async () => {
  const { path, ids, status } = await open();
  const conflicts = { filters: [presetOf("conflicts")] };
  const label = (labeller, label) =>
    fileHandlers.editLabels(
      {
        path,
        solution: ROWS[1],
        place: "id lucky",
        labeller,
        edit: { steps: [0, 1].map((step) => ({ step, label })) },
      },
      {} as any,
    );
  await ids(conflicts).toBe("");
  await label("ana", 1);
  await label("ben", 0);
  await ids(conflicts).toBe("lucky");
  await expect.poll(() => status().conflicts).toBe(1);
  await label("ana", 0);
  await ids(conflicts).toBe("");
  await expect.poll(() => status().conflicts).toBe(0);
});

it("keeps scores with their rows when the file is reordered, and follows the newest model", async () => {
  const { path, ids, status } = await open();
  writeFileSync(path, jsonl([row("new", [0.01]), ROWS[0], ROWS[1]]));
  await ids({ order: { column: "worst_order" } }).toBe("lucky sound new");
  await score(
    path,
    scorerNamed("contrary", (value) => 1 - value),
  );
  await ids({ order: { column: "worst_order" } }).toBe("sound lucky new");
  await expect.poll(() => status().model).toBe("contrary");
});

it("takes in a run's new files, and says where the earlier rows are now", async () => {
  const folder = scratchDir();
  const write = (name: string, ids: string[]) =>
    scratchFile(name, gzipSync(jsonl(ids.map((id) => row(id, [0.9], { gold: "1" })))), folder);
  write("1.jsonl.gz", ["a", "b"]);
  write("3.jsonl.gz", ["e"]);
  const { ids, status } = await openView(folder);
  await ids({ filters: [{ where: "correct" }] }).toBe("a b e");
  write("2.jsonl.gz", ["c", "d"]);
  await ids({ filters: [{ where: "correct and train_step > 1" }] }).toBe("c d e");
  await expect
    .poll(() => status().keptRows)
    .toEqual([
      { from: 0, to: 2, by: 0 },
      { from: 2, to: 3, by: 2 },
    ]);
});
