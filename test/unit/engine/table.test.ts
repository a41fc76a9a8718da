import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { presetOf } from "../../../src/columns/presets";
import { commandLine, queryArguments } from "../../../src/engine/workbench/cli-command";
import { readSearch } from "../../../src/engine/workbench/query";
import { readViews, saveView } from "../../../src/engine/workbench/saved-views";
import { LabelLog } from "../../../src/labels/log";
import { completionsOf } from "../../../webview/table/completions";
import { calls, result, runOf } from "../agents/made-up";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { openView } from "./open-view";

const sum = (result) => `We add.\n\n2 + 3 = ${result}\n\nThe answer is \\boxed{${result}}.`;
const row = (id, results, more = {}) => ({
  id,
  problem: `What is 2 + 3? (${id})`,
  responses: results.map(sum),
  gold: "5",
  ...more,
});
const RUN = [
  row("a", [5, 6], { step: 10, model: "m10", reward: [1, 0] }),
  row("b", [5, 5], { step: 2, model: "m9", reward: [1, 1] }),
  row("c", [6, 7], { step: 2, reward: [0, 0] }),
  row("d", [5, 5], { step: 2, model: 'it\'s "m"', reward: [1, 0] }),
];

async function open(rows, read = {}) {
  const path = scratchFile("rows.jsonl", jsonl(rows));
  const view = await openView(path, read);
  await expect.poll(() => view.status().progress).toBeNull();
  return { path, ...view };
}
const offered = (status) => status.presets.filter(({ applies }) => applies).map(({ name }) => name);

it("sorts rows by their samples' aggregate, and opens the sample that matched", async () => {
  const { ids, samples, page } = await open(RUN);
  await ids({ order: { column: "train_step" } }).toBe("b c d a");
  await ids({ order: { column: "model", isDescending: true } }).toBe("a b d c");
  await ids({ order: { column: "reward" } }).toBe("c a d b");
  await samples({ filters: [presetOf("wrong")] }).toBe("a1 c0");
  await samples({ filters: [presetOf("wrong")], mode: "table" }).toBe("a1 c0 c1");
  await samples({ filters: [presetOf("reward-disagrees")] }).toBe("d1");
  await samples({ filters: [presetOf("proved"), presetOf("same-reward")] }).toBe("c0");
  await samples({ search: "2 + 3 = 7" }).toBe("c1");
  await samples({ search: "reward < 1 or train_step == 10", filters: [{ where: "correct" }] }).toBe("a0 d1");
  expect((await page()).entries[0].cells).toMatchObject({ correct: 0.5, reward: 0.5 });
});

it("lists everything while a search cannot be read, and nothing while a filter cannot", async () => {
  const { page } = await open(RUN);
  expect(await page({ search: "rewrd < 1" })).toMatchObject({
    total: 4,
    where: "",
    searchError: expect.stringContaining('"reward"'),
  });
  expect(await page({ filters: [{ where: "gone > 1" }] })).toMatchObject({
    total: 0,
    error: expect.stringContaining('"gone"'),
  });
  expect(await page({ search: "#0" })).toMatchObject({ total: 4, where: "" });
});

it("has a filter for every group and every bar that finds just its samples", async () => {
  const rows = Array.from({ length: 30 }, (_, at) => ({
    ...RUN[at % 4],
    advantage: [(at - 7) / 10, at / 7],
  }));
  const { overview, page } = await open(rows);
  for (const groupBy of ["advantage", "fields.model", "correct", "train_step"]) {
    const query = { mode: "table", groupBy, columns: [groupBy, "reward"] };
    const { groups, distributions } = await overview(query);
    const { buckets, missing } = distributions[groupBy];
    for (const all of [groups.shown, [...buckets, missing]]) {
      expect(all.reduce((total, { samples }) => total + samples, 0)).toBe(60);
      for (const { filter, samples } of all)
        expect((await page({ ...query, filters: [filter] })).matches.samples, filter.where).toBe(samples);
    }
    // The other groups stay in sight once one is picked.
    expect((await overview({ ...query, filters: [groups.shown[0].filter] })).groups).toEqual(groups);
  }
});

it("offers the filters and the columns that suit the file", async () => {
  const run = await open(RUN);
  expect(offered(run.status())).toEqual(expect.arrayContaining(["wrong", "same-reward"]));
  expect(offered(run.status()).join()).not.toMatch(/failed-call|first-error|conflicts|unreadable/);
  expect((await run.page()).columns.slice(0, 4)).toEqual(["train_step", "problem", "correct", "reward"]);

  const failing = runOf();
  failing.messages.splice(4, 2, calls("calculate", { expr: "84-" }), result("Error: a Needle"));
  const agents = await open([
    { ...runOf(), id: "fine", reward: 1 },
    { ...failing, id: "failing", reward: 0 },
  ]);
  expect(offered(agents.status())).toContain("failed-call");
  expect(offered(agents.status())).not.toContain("no-working");
  expect((await agents.page()).columns).toEqual(expect.arrayContaining(["reward", "failed_calls"]));
  await agents.ids({ search: "needle" }).toBe("failing");
});

it("puts a judge's disputed samples first without any scores, and marks them", async () => {
  const { path, samples, page, status } = await open([row("a", [5, 5]), row("b", [5, 6])]);
  const log = await LabelLog.open(path);
  for (const [id, answer] of [
    ["a", 5],
    ["b", 5],
    ["b", 6],
  ]) {
    const solution = { problem: `What is 2 + 3? (${id})`, steps: sum(answer).split("\n\n") };
    await log.labelSteps(
      solution,
      [0, 1, 2].map((step) => ({ step, label: 1 })),
      { labeller: "judge", origin: "model" },
    );
  }
  const review = { order: { column: "review_order" } };
  await samples(review).toBe("b1 a0");
  expect((await page(review)).entries.map(({ dispute }) => dispute)).toEqual([expect.any(String), undefined]);
  await expect.poll(() => status().review).toEqual({ judged: 4, reviewed: 0, agreed: 0 });
});

it.skipIf(process.platform === "win32")("gives a command that a shell runs to the same samples", async () => {
  const rows = RUN.map(({ gold, ...rest }) => ({ ...rest, wanted: gold }));
  const read = { mapping: { answer: "wanted" } };
  const { path, page } = await open(rows, read);
  const order = { column: "reward", isDescending: true };
  const query = { mode: "table", order, filters: [{ where: `model == "it's \\"m\\"" or not correct` }] };
  for (const search of ["2 + 3", "\\boxed{5}", "train_step == 2"]) {
    const { where, columns, entries } = await page({ ...query, search });
    const line = commandLine(queryArguments({ path, read, labeller: "ana" }, { where, columns, order }));
    const args = execFileSync("sh", ["-c", `misstep() { printf '%s\\0' "$@"; }; ${line}`], {
      encoding: "utf8",
    });
    const printed = (await misstep(...args.split("\0").slice(0, -1), "--json")).lines();
    expect(entries.length).toBeGreaterThan(1);
    expect(printed.map(({ row, sample, correct }) => [row, sample, correct])).toEqual(
      entries.map(({ row, attempt, cells }) => [row, attempt, cells.correct]),
    );
  }
});

it("saves views beside the data, and leaves alone a file that it cannot read", async () => {
  const path = scratchFile("rows.jsonl", jsonl(RUN));
  const query = {
    mode: "table" as const,
    filters: [{ where: "loop" }],
    search: "wait",
    order: { column: "reward", isDescending: true },
    groupBy: "run",
    columns: ["answer"],
  };
  await saveView(path, "Loops", { ...query, search: "" });
  await saveView(path, "Other", query);
  await saveView(path, "Loops", query);
  await saveView(path, "Other", null);
  expect(await readViews(path)).toEqual([{ name: "Loops", query }]);
  for (const [text, cause] of [
    ['{"version":2}', "format version 2"],
    ['{"version":1,"views":[{}]}', "views.0.name"],
    ["<<<<<<<", "Cannot read"],
  ]) {
    writeFileSync(`${path}.views.json`, text);
    await expect(saveView(path, "New", query)).rejects.toThrow(cause);
    expect(readFileSync(`${path}.views.json`, "utf8")).toBe(text);
  }
});

it("tells a text from an expression, and completes an expression", async () => {
  const { bench, status } = await open(RUN);
  const { columns } = status();
  const kinds = (...texts) => [...new Set(texts.map((text) => readSearch(text, columns).kind))];
  expect(kinds("x < 3", "answer", "not correct yet", "the answer = 5", '"loop"', "step 2")).toEqual(["text"]);
  expect(
    kinds("loop", "not correct", "(reward<1)", "model == 'm9'", "train_step in [2]", "rewrd > 0"),
  ).toEqual(["expression"]);
  const next = (text, values = []) => completionsOf(text, columns, values).map(({ text }) => text);
  expect(next("loop and not trunc")).toEqual(["loop and not truncated "]);
  expect(next("response c")).toEqual(["response contains "]);
  expect(next("reward > 0 a")).toEqual(["reward > 0 and "]);
  expect(next('model =="m1', await bench.commonValues("model"))).toEqual(['model == "m10" ']);
  expect(next("apples and re")).toEqual([]);
});
