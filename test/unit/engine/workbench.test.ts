import { writeFileSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { fileHandlers } from "../../../src/engine/handlers/files";
import { Workbench } from "../../../src/engine/workbench/workbench";
import { scoreDataset, scorePathOf } from "../../../src/scoring/score-dataset";
import { jsonl, scratchFile } from "../helpers/files";
import { collect } from "../helpers/rows";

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
  const bench = await Workbench.open({ path, read: {}, labeller: "ana" });
  onTestFinished(() => bench.close());
  let status;
  bench.watch((update) => (status = update));
  await expect.poll(() => status.scored).toBe(5);
  const ids = (query = {}) =>
    expect.poll(async () => {
      const page = await bench.page({
        query: { sort: "file", filters: [], search: "", scoreRange: null, ...query },
        from: 0,
        count: 9,
        selected: null,
      });
      return page.rows.map(({ id }) => id ?? "!").join(" ");
    });
  return { path, ids, status: () => status };
}

it("sorts, filters and searches", async () => {
  const { ids, status } = await open();
  await ids({ sort: "worst" }).toBe("lucky café unsure sound convincing !");
  await ids({ sort: "queue" }).toMatch(/^convincing unsure /);
  await ids({ filters: ["first-error"] }).toBe("lucky café");
  await ids({ filters: ["right-answer-wrong-step"] }).toBe("lucky");
  await ids({ filters: ["disagrees"] }).toBe("unsure");
  await ids({ filters: ["unlabelled"], scoreRange: [0.15, 1] }).toBe("convincing café");
  await ids({ filters: ["unreadable"] }).toBe("!");
  await ids({ search: 'ünïcode "QUOTED' }).toBe("café");
  await ids({ search: "steps" }).toBe("");
  expect(status()).toMatchObject({
    rows: 6,
    unreadable: 1,
    model: "plain",
    histogram: expect.objectContaining({ 2: 1, 4: 1, 11: 1, 18: 1, 19: 1 }),
  });
});

it("keeps a row in the list while it is labelled, and undoes the labels", async () => {
  const { path, ids, status } = await open();
  await ids({ filters: ["unlabelled"] }).toBe("lucky convincing café");
  const target = { path, solution: ROWS[1], place: "id lucky", labeller: "ana" };
  const edit = (change) => fileHandlers.editLabels({ ...target, edit: change }, {} as any);
  await edit({ steps: [{ step: 0, label: 0, note: "idle" }] });
  const { labels, undo } = await edit({ firstError: 1, model: "plain" });
  expect(labels.steps.map(({ current }) => [current.label, current.origin, current.note])).toEqual([
    [0, "person", "idle"],
    [-1, "accepted", undefined],
  ]);
  await expect.poll(() => status().labelled).toBe(1);
  await ids({ filters: ["unlabelled"] }).toBe("lucky convincing café");
  await ids({ filters: ["labelled"] }).toBe("sound lucky unsure");
  expect((await edit(undo)).labels.steps.map(({ current }) => current?.label)).toEqual([0, undefined]);
});

it("keeps scores with their rows when the file is reordered, and follows the newest model", async () => {
  const { path, ids, status } = await open();
  writeFileSync(path, jsonl([row("new", [0.01]), ROWS[0], ROWS[1]]));
  await ids({ sort: "worst" }).toBe("lucky sound new");
  await score(
    path,
    scorerNamed("contrary", (value) => 1 - value),
  );
  await ids({ sort: "worst" }).toBe("sound lucky new");
  await expect.poll(() => status().model).toBe("contrary");
});
