import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readLabelledFile } from "../../../src/train/labelled-files";
import { misstep } from "../helpers/cli";
import { dataPath, jsonl, noData, scratchDir, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";
import { bundle, labelled, pairs, times } from "./make";

it("prm takes a step's rated alternatives, each after the steps before it", async () => {
  const step = (...completions: [string, number | null][]) => ({
    completions: completions.map(([text, rating]) => ({ text, rating })),
    chosen_completion: 0,
  });
  const steps = [step(["a", 1], ["not a", -1]), step(["b", 1], ["not b", -1], ["unrated", null])];
  const { rowsIn } = await bundle("prm", [{ question: { problem: "p" }, label: { steps } }]);
  expect(new Set(rowsIn("data/train.jsonl").map(({ completions, labels }) => [completions, labels]))).toEqual(
    new Set([
      [
        ["a", "b"],
        [true, true],
      ],
      [["not a"], [false]],
      [
        ["a", "not b"],
        [null, false],
      ],
    ]),
  );
});

it.skipIf(noData)("prm holds every label of PRM800K's phase 1 that `misstep train` uses", async () => {
  const file = dataPath("formats", "prm800k-phase1-test.jsonl");
  const { rowsIn } = await bundle("prm", file, "--validation", "0");
  const labels = rowsIn("data/train.jsonl").flatMap((row) =>
    row.labels.filter((label: any) => label !== null),
  );
  const { counts } = await readLabelledFile(file, {}, {});
  expect([labels.length, labels.filter((label) => !label).length]).toEqual([counts.steps, counts.wrongSteps]);
  expect(counts.wrongSteps).toBeGreaterThan(1900);
});

const chats = times(20, (at) => [
  { role: "user", content: `What is ${at} + 1?` },
  { role: "assistant", content: `${at + 1}` },
  { role: "user", content: "Are you sure?" },
]);
const chatRows = chats.map((prompt) => ({ prompt, steps: ["Yes.", "No."], labels: [1, -1] }));
const chatPairs = chats.map((prompt) => ({ prompt, chosen: "Yes.", rejected: "No." }));

it.each([
  ["prm", chatRows, 1],
  ["sft", chatPairs, 1],
  ["grpo", chatPairs, 2],
])("%s tells chats apart that end alike, and its rows hold the earlier turns", async (recipe, rows, each) => {
  const { lines, text } = await bundle(recipe, rows);
  expect(lines()).toMatchObject([{ train_rows: 18 * each, validation_rows: 2 * each }]);
  for (const line of text("data/train.jsonl").trim().split("\n"))
    expect(line).toMatch(/What is \d+ \+ 1\?.*Are you sure/);
});

it("counts the same words about other images as other problems", async () => {
  const rows = times(20, (at) => ({ ...labelled[0], images: [`${at}.png`] }));
  expect((await bundle("prm", rows)).lines()).toMatchObject([{ validation_rows: 2 }]);
});

it("holds out the same problems for sft and grpo, in whatever order the rows come", async () => {
  const held = async (recipe: string, rows: object[]) =>
    new Set((await bundle(recipe, rows)).text("data/validation.jsonl").match(/q\d+/g));
  const forSft = await held("sft", pairs);
  expect([forSft.size, await held("grpo", pairs.toReversed())]).toEqual([3, forSft]);
});

it("grpo leaves out a pair whose sides are the same", async () => {
  const rows = [pairs[0], { prompt: "q", chosen: "same", rejected: "same\n" }];
  expect((await bundle("grpo", rows)).lines()).toMatchObject([{ train_rows: 2, unused: 1 }]);
});

it("finds a folder that cannot be written before it asks for a trace", async () => {
  const { url, requests } = await scriptedServer({ reply: () => "<answer>[[A]]</answer>" });
  const file = scratchFile("pairs.jsonl", jsonl(pairs));
  for (const out of [join(file, "bundle"), `${file}.labels.jsonl`, join(scratchDir(), "b".repeat(250))]) {
    const { code, stderr } = await misstep("bundle", file, "--recipe", "sft", "--judge", url, "--out", out);
    expect([code > 0, stderr, requests]).toEqual([true, expect.stringContaining(out), []]);
  }
});

it.skipIf(process.platform === "win32")("writes through a link to an empty folder", async () => {
  const [target, link] = [join(scratchDir(), "large-disk"), join(scratchDir(), "link")];
  mkdirSync(target);
  symlinkSync(target, link);
  await misstep("bundle", scratchFile("pairs.jsonl", jsonl(pairs)), "--recipe", "grpo", "--out", link);
  expect(readdirSync(target)).toContain("train.py");
});
