import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { misstep } from "../helpers/cli";
import { scratchDir } from "../helpers/files";
import { fileOf, tellingRows } from "../train/rows";

const rows = tellingRows(40);
const [seen, fresh] = [fileOf(rows, "seen.jsonl"), fileOf(tellingRows(10, { seed: 1 }))];
const json = async (...words) => (await misstep(...words, "--json")).lines()[0];
async function train(file, ...flags) {
  const folder = join(scratchDir(), "mine");
  const { problems } = await json("train", file, "--out", folder, ...flags);
  return { folder, heldOut: problems.held_out, used: problems.training + problems.validation };
}
let model;
beforeAll(async () => void (model = await train(seen)), 60_000);

it("says how many problems a model was trained on, and reports the others apart", async () => {
  const report = await json("evaluate", seen, fresh, "--model", "builtin", "--model", model.folder);
  expect(report.trained_on).toMatchObject([{ name: "mine", problems: 50, seen: model.used, is_known: true }]);
  expect([report.steps.counts.solutions, report.unseen.steps.counts.solutions]).toEqual([
    50,
    model.heldOut + 10,
  ]);
  expect(report.unseen.steps.difference).not.toEqual(report.steps.difference);
  const { stdout } = await misstep("evaluate", seen, "--model", model.folder);
  expect(stdout).toMatch(
    new RegExp(
      `^mine was trained on ${model.used} of these 40 problems.*Unseen problems\n\n${model.heldOut} solutions.*All problems`,
      "s",
    ),
  );
});

it("has nothing to warn of on new problems, or for the built-in model", async () => {
  expect(await json("evaluate", fresh, "--model", model.folder)).toMatchObject({
    trained_on: [{ seen: 0, warning: null }],
    unseen: null,
  });
  expect(await json("evaluate", seen)).toMatchObject({ trained_on: [], unseen: null });
});

it("knows a problem under another system prompt, and one that the model's base was trained on", async () => {
  const system = fileOf(rows.map((row) => ({ ...row, system: "Be brief." })));
  const next = await train(fileOf(tellingRows(40, { seed: 2 })), "--model", model.folder);
  expect((await json("evaluate", system, "--model", next.folder)).trained_on).toMatchObject([
    { seen: model.used },
  ]);
});

it("says that it cannot tell for a model without a record, and refuses a newer record", async () => {
  const { folder } = await train(seen);
  const [record, manifest] = ["trained-on.json", "misstep-model.json"].map((name) => join(folder, name));
  writeFileSync(record, readFileSync(record, "utf8").replace('"version":1', '"version":9'));
  expect((await misstep("evaluate", seen, "--model", folder)).stderr).toContain("Update Misstep");
  rmSync(record);
  const old = JSON.parse(readFileSync(manifest, "utf8"));
  delete old.files["trained-on.json"];
  writeFileSync(manifest, JSON.stringify(old));
  expect((await json("evaluate", seen, "--model", folder)).trained_on).toMatchObject([
    { is_known: false, warning: expect.stringMatching(/cannot be told.*a file named seen.jsonl/) },
  ]);
});
