import { expect, it, onTestFinished } from "vitest";
import { previewFields } from "../../../src/engine/workbench/field-preview";
import { Workbench } from "../../../src/engine/workbench/workbench";
import { typedFilter } from "../../../webview/dataset/field-filters";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";

const sum = (result) => `We add.\n\n2 + 3 = ${result}\n\nThe answer is \\boxed{${result}}.`;
const row = (id, results, more) => ({
  id,
  problem: `What is 2 + 3? (${id})`,
  responses: results.map(sum),
  gold: "5",
  ...more,
});

async function open(rows) {
  const path = scratchFile("rows.jsonl", jsonl(rows));
  await misstep("score", path);
  const bench = await Workbench.open({ path, read: {}, labeller: "ana" });
  onTestFinished(() => bench.close());
  const page = (query) =>
    bench.page({
      query: { sort: "file", filters: [], search: "", scoreRange: null, ...query },
      from: 0,
      count: 99,
      selected: null,
    });
  return {
    ids: (query) => expect.poll(async () => (await page(query)).rows.map(({ id }) => id).join("")),
    groups: (query) => expect.poll(async () => (await page(query)).groups.shown),
  };
}

it("sorts, filters and groups by a row's other fields", async () => {
  const { ids, groups } = await open([
    row("a", [5, 6], { step: 10, model: "m10", reward: [1, 0] }),
    row("b", [5, 5], { step: 2, model: "m9", reward: [1, 1] }),
    row("c", [6, 7], { step: 2, reward: [0, 0] }),
  ]);
  const where = (text) => [typedFilter(text, ["step", "model", "reward"])];
  await ids({ byField: { name: "step" } }).toBe("bca");
  await ids({ byField: { name: "model", isDescending: true } }).toBe("abc");
  await ids({ byField: { name: "reward" } }).toBe("cab");
  await ids({ where: where("Reward >= 0.5") }).toBe("ab");
  await ids({ where: where("model != m9") }).toBe("ac");
  await groups({ groupBy: "step", where: where("step = 10") }).toMatchObject([
    { title: "2", rows: 2, errorShare: 0.5, rightShare: 0.5 },
    { title: "10", rows: 1, errorShare: 1, rightShare: 0.5 },
  ]);
  await groups({ groupBy: "model" }).toMatchObject([
    { title: "m9" },
    { title: "m10" },
    { title: "(none)", rows: 1 },
  ]);
});

it("hunts by a sample alone, by its checks and by its group", async () => {
  const { ids } = await open([
    row("a", [5, 6], { reward: [1, 0] }),
    row("b", [5, 5], { reward: [1, 1] }),
    row("c", [6, 7], { reward: [0, 0] }),
    row("d", [5, 5], { reward: [1, 0] }),
  ]);
  await ids({ hunts: ["wrong"] }).toBe("ac");
  await ids({ hunts: ["same-reward"] }).toBe("bc");
  await ids({ hunts: ["reward-disagrees"] }).toBe("d");
  await ids({ hunts: ["proved", "same-reward"] }).toBe("c");
});

it("cuts a measure into ranges whose filters find the same rows", async () => {
  const { ids, groups } = await open(
    Array.from({ length: 30 }, (_, at) => row(at % 10, [5], { advantage: (at - 7) / 10 })),
  );
  const where = [
    { name: "advantage", relation: "≥", value: -0.5 },
    { name: "advantage", relation: "<", value: 0 },
  ];
  await groups({ groupBy: "advantage" }).toContainEqual(
    expect.objectContaining({ title: "-0.5 to 0", rows: 5, where }),
  );
  await ids({ where }).toBe("23456");
});

it("offers a tree whose every path can be picked, also while there is a question", async () => {
  const value = {
    q: { text: "What is 2 + 3?" },
    output: sum(5),
    response: sum(6),
    log: [{ say: "a" }, { say: "b" }],
  };
  const path = scratchFile("rows.jsonl", jsonl([value]));
  const { tree, problem } = await previewFields(path, {});
  const pathsOf = (nodes) => nodes.flatMap((node) => [node.path, ...pathsOf(node.children)]);
  expect(pathsOf(tree).join(" ")).toBe(
    "q q.text output response log log.say log[0] log[0].say log[1] log[1].say",
  );
  expect(problem.choices).toHaveLength(3);
  expect((await previewFields(path, { mapping: { response: "log.say" } })).rows).toMatchObject([
    { steps: ["a", "b"] },
  ]);
});
