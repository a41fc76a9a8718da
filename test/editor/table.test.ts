import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { calls, result, runOf } from "../unit/agents/made-up";
import { dataPath, jsonl, noData } from "../unit/helpers/files";
import { useWindow } from "./helpers/window";

const reply = (result) => `We add.\n\n2 + 3 = ${result}\n\nThe answer is \\boxed{${result}}.`;
const pool = (step, results) => ({
  problem: `What is 2 + 3? (${results})`,
  gold: "5",
  step,
  responses: results.map(reply),
  reward: results.map((result) => Number(result === 5)),
});
const POOLS = [pool(1, [5, 6, 7]), pool(1, [5, 5, 8]), pool(2, [5, 5, 5])];
const failing = runOf();
failing.messages.splice(4, 2, calls("calculate", { expr: "84-" }), result("Error: a haystack's needle"));

const real = (name) => readFileSync(dataPath(name));
const ui = useWindow(async () => ({
  files: {
    "pools.jsonl": jsonl(POOLS),
    "sums.jsonl": jsonl([1, 2, 3].map((at) => ({ problem: `What is ${at} + 0?`, steps: [`It is ${at}.`] }))),
    "agents.jsonl": jsonl([
      { ...runOf(), reward: 1 },
      { ...failing, reward: 0 },
    ]),
    ...(!noData && {
      "airline.jsonl.gz": real("agents/tau-bench-airline.jsonl.gz"),
      "gsm8k.jsonl.gz": real("eval/pools/gsm8k.jsonl.gz"),
      "aime.jsonl.gz": real("traces/aime24-r1-distill-1.5b.jsonl.gz"),
      "math.json": real("eval/processbench-dev/math.json"),
      ...Object.fromEntries(
        readdirSync(dataPath("runs/trl-two-rewards")).map((name) => [
          `grpo/${name}`,
          real(`runs/trl-two-rewards/${name}`),
        ]),
      ),
    }),
  },
}));

async function open(name) {
  await ui.openFile(name);
  if (!name.endsWith(".gz")) await ui.command("Misstep: Open Dataset");
}
const search = () => ui.webview.getByRole("textbox", { name: "Search", exact: true });
const choose = (label, option) =>
  ui.webview.getByLabel(label, { exact: true }).selectOption({ label: option });
const places = () => ui.textOf(".table-body .table-place");

it("filters by a completed expression, sorts, groups, and opens the sample that matched", async () => {
  await open("pools.jsonl");
  await search().click();
  await ui.page.keyboard.type("not corr");
  await ui.textOf(".completions code").toContain("correct");
  await ui.inspect("completion");
  await ui.page.keyboard.press("Tab");
  await ui.page.keyboard.press("Enter");
  await ui.textOf(".filter").toBe("not correct ✕");
  await ui.textOf(".matches").toBe("3 of 9 samples, in 2 of 3 rows");
  await ui.textOf(".sample[aria-current] strong").toBe("#2");

  await ui.click("Table");
  await places().toBe("1 · 2 | 1 · 3 | 2 · 3");
  await ui.click("answer");
  await ui.click("answer");
  await places().toBe("2 · 3 | 1 · 3 | 1 · 2");
  await ui.click("Show all");
  await ui.webview.getByRole("button", { name: "Distribution and options of correct" }).click();
  await ui.textOf(".bucket").toMatch(/true 6 67%/);
  await ui.inspect("distribution");
  await ui.page.keyboard.press("Escape");
  await choose("Group by", "By train_step");
  await ui.textOf(".group-table tbody tr").toMatch(/^1 6 .*50%.* \| 2 3 .*100%/);
  await ui.webview.locator(".table-body .table-line").first().click();
  await ui.textOf(".row-pane .step").toContain("2 + 3 = 8");
  await ui.inspect("table with a sample");
});

it("remembers its layout, saves a view beside the data, and copies it as a command", async () => {
  await open("pools.jsonl");
  await ui.textOf(".group-table thead").toContain("train_step");
  await choose("Group by", "No groups");
  await ui.click("Columns");
  await ui.webview.getByRole("checkbox", { name: "characters", exact: true }).setChecked(false);
  await ui.webview.getByRole("checkbox", { name: "errors", exact: true }).check();
  await ui.inspect("columns");
  await ui.page.keyboard.press("Escape");
  await search().fill("erors > 0");
  await ui.textOf(".hint").toMatch(/erors.*errors/);
  await search().fill("errors > 0");
  await places().toBe("2 · 3 | 1 · 3 | 1 · 2");

  await ui.click("Views");
  await ui.click("Save this view beside the data…");
  await ui.answer("Name this view", "With errors");
  await ui.notification("pools.jsonl.views.json").waitFor();
  await ui.click("Show all");
  await places().toContain("3 · 1");
  await ui.click("Views");
  await ui.click("With errors");
  await places().toBe("2 · 3 | 1 · 3 | 1 · 2");
  await ui.click("Views");
  await ui.click("Copy as a CLI command");
  await ui.notification(/misstep query \S+pools\.jsonl --where 'errors > 0'/).waitFor();
});

it("keeps a labelled row in sight, while the counts and the filters follow the labels", async () => {
  await open("sums.jsonl");
  await search().fill("#0");
  await search().press("Enter");
  await ui.textOf(".hint").toBe("Rows are numbered from 1 to 3.");
  await ui.textOf(".place > span:first-child").toBe("Row 1");
  await search().press("Escape");

  await choose("Add a filter", "No labels");
  await ui.textOf(".matches").toBe("3 of 3 rows");
  await ui.page.keyboard.type("gg");
  await ui.textOf(".matches").toBe("1 of 3 rows");
  await ui.textOf(".list-row.left-over").toMatch(/1 \+ 0.*2 \+ 0/);
  await ui.inspect("left over");
  await ui.click("Hide 2 that no longer match");
  await ui.textOf(".list-row .row-number:not(:empty)").toMatch(/^3\b/);
  await ui.click("2 labelled");
  await ui.textOf(".matches").toBe("2 of 3 rows");
});

it("shows a trajectory's reward and failed calls, and finds text in a tool's result", async () => {
  await open("agents.jsonl");
  await search().fill("haystack's NEEDLE");
  await ui.textOf(".matches").toBe("1 of 2 rows");
  await ui.textOf(".list-row").toMatch(/reward 0 · 1 failed call/);
});

it.skipIf(noData)("shows real runs, pools, trajectories and traces, also at 900 × 700", async () => {
  const large = ui.page.viewportSize();
  for (const name of ["grpo", "airline.jsonl.gz", "gsm8k.jsonl.gz", "math.json", "aime.jsonl.gz"]) {
    if (name !== "grpo") await open(name);
    else {
      await ui.command("Misstep: Open Folder as Dataset");
      await ui.answer("Open Folder as Dataset", `${ui.path(name)}/`);
    }
    if (name === "math.json") {
      await ui.click("Score");
      await ui.textOf(".toolbar .facts").toContain("all scored");
    }
    const stepText = ui.webview.locator(".row-pane :is(.step .rich, .section-head)").first();
    await stepText.waitFor();
    await ui.inspect(`${name} list`);
    await ui.page.setViewportSize({ width: 900, height: 700 });
    await ui.webview.locator(".toolbar .reading").waitFor({ state: "hidden" });
    const bottomOf = async (part) => part.boundingBox().then(({ y, height }) => y + height);
    expect
      .soft((await bottomOf(ui.webview.locator(".row-pane"))) - (await stepText.boundingBox()).y, name)
      .toBeGreaterThan(20);
    await ui.picture(`${name} list small`);
    await ui.click("Table");
    await ui.textOf(".table-head").toMatch(/^(?!.*reading…).*mean/);
    await ui.inspect(`${name} table small`);
    await ui.page.setViewportSize(large);
    if (name === "grpo") await choose("Group by", "By train_step");
    await ui.inspect(`${name} table`);
    await ui.command("View: Close All Editors");
  }
});
