import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { dataPath, jsonl, noData } from "../unit/helpers/files";
import { useWindow } from "./helpers/window";

const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
const working = (at, slip = 0) =>
  `We add.\n\n${at} + 5 = ${at + 5 + slip}\n\nThe answer is \\boxed{${at + 5 + slip}}.`;
const rollout = (problem, output, gts, score, step) => ({
  input: `user\n${problem}\nassistant\n`,
  output,
  gts,
  score,
  step,
});
const rollouts = (step, slips) =>
  jsonl(
    slips.map((slip, at) =>
      rollout(`What is ${at} + 5?`, working(at, slip), `${at + 5}`, Number(!slip), step),
    ),
  );
const markdown = (source) => ({ cell_type: "markdown", metadata: {}, source });

/** Real samples, laid out as a training run leaves them. */
function realRun() {
  const pools = gunzipSync(readFileSync(dataPath("eval/pools/math500.jsonl.gz")))
    .toString()
    .trim()
    .split("\n");
  const rowsAt = (step) =>
    pools.slice(0, 20).map((line) => {
      const { problem, gold, candidates } = JSON.parse(line);
      const { text } = candidates[step / 10];
      return rollout(problem, text, gold, Number(text.includes(`{${gold}}`)), step);
    });
  return Object.fromEntries(
    [10, 20, 30, 40, 100].map((step) => [`real-run/${step}.jsonl`, jsonl(rowsAt(step))]),
  );
}

const ui = useWindow(async () => ({
  files: {
    "run/2.jsonl": rollouts(2, [1, 1, 0]),
    "run/10.jsonl": rollouts(10, [0, 0, 1]),
    "two-ways.jsonl": jsonl([
      { problem: "What is 1 + 5?", response: working(1), output: working(1, 1), meta: { model: "m" } },
    ]),
    "inspect.eval": fixture("tools/inspect.eval"),
    "homework.md": fixture("cases/homework.md"),
    "solver.py":
      "def solve():\n    # What is 6 × 7?\n    #\n    # We multiply.\n    #\n    # 6 × 7 = 44\n    return 44\n",
    "lesson.ipynb": JSON.stringify({
      nbformat: 4,
      nbformat_minor: 5,
      metadata: {},
      cells: [
        markdown("# Lesson"),
        markdown("What is 12 × 12 - 4?"),
        markdown("First, 12 × 12 = 144.\n\nThen 144 - 4 = 130."),
      ],
    }),
    ...(!noData && realRun()),
  },
}));

const choose = (label, option) =>
  ui.webview.getByLabel(label, { exact: true }).selectOption({ label: option });
const clickLine = (text) =>
  ui.page.locator(".view-line", { hasText: text }).click({ position: { x: 20, y: 8 } });
async function openFolder(name) {
  await ui.command("Misstep: Open Folder as Dataset");
  await ui.answer("Open Folder as Dataset", `${ui.path(name)}/`);
}

it("opens a folder as one dataset, and sorts, groups and filters by its fields", async () => {
  await openFolder("run");
  await ui.textOf(".toolbar .facts").toContain("6 rows in 2 files");
  await ui.textOf(".reading").toMatch(/problem: input.*solution: output.*gold answer: gts/);
  await ui.click("Score");
  await ui.textOf(".toolbar .facts").toContain("all scored");
  expect(ui.rows("run.scores.jsonl")).toHaveLength(6);

  await choose("Group by", "By train_step");
  await ui.textOf(".group-table tbody tr").toMatch(/^2 3 33% 0.333 \S+ \| 10 3 67% 0.667 \S+$/);
  await ui.click("10");
  await ui.textOf(".matches").toContain("3 of 6 rows");
  await choose("Order", "reward, ascending");
  await ui.textOf(".place").toContain("10.jsonl, line 3");
  await ui.textOf(".row-fields").toBe("score 0 step 10");
  const search = ui.webview.getByRole("textbox", { name: "Search", exact: true });
  await search.fill("reward > 0");
  await search.press("Enter");
  await ui.textOf(".matches").toContain("2 of 6 rows");
  await ui.inspect("folder");
});

it("asks where two fields could be the solution, and saves the answer beside the data", async () => {
  await ui.openFile("two-ways.jsonl");
  await ui.command("Misstep: Open Dataset");
  await ui.textOf(".notice").toContain('"response" and "output" could each be the solution');
  await ui.inspect("question");
  await ui.webview.getByRole("button", { name: /^"output"/ }).click();
  await ui.textOf(".card li").toContain("1 + 5 = 7");
  await ui.click("Save beside the data");
  await ui.textOf(".finding").toContain("1 + 5 is 6, not 7");
  await ui.textOf(".reading-warning").toContain('"response" holds long text that is not read.');
  expect(JSON.parse(readFileSync(ui.path("two-ways.jsonl.fields.json"), "utf8"))).toEqual({
    version: 1,
    mapping: { response: "output" },
  });
  await ui.inspect("warning");
});

it("shows a real row as a tree, with the guess filled in", async () => {
  await ui.openFile("inspect.eval");
  await ui.command("Misstep: Open Dataset");
  await ui.textOf(".row-fields").toContain("epoch");
  await ui.click("Fields");
  await expect.poll(() => ui.webview.getByLabel("Use target as").inputValue()).toBe("answer");
  await ui.inspect("tree");
  await choose("Use target as", "Not used");
  await ui.textOf(".card .muted").toBe("3 steps | 3 steps");
});

it("rates each problem of a file on its own", async () => {
  await ui.openFile("homework.md");
  await ui.statusBar.getByText("Problem 2, step 2 is wrong").waitFor();
  await expect
    .poll(async () => (await ui.inlineNotes()).map((note) => note.includes("◀")))
    .toEqual([false, false, false, true, false, false]);
  await ui.command("Misstep: Show Steps Panel");
  await ui.textOf(".problem").toContain("A train goes");
  await ui.webview.getByRole("navigation", { name: "Problems" }).getByRole("button").nth(1).click();
  await ui.textOf(".finding").toContain("is 30, not 35");
  await ui.inspect("homework");
  await clickLine("x = 4.");
  await ui.textOf(".problem").toContain("Solve 2x");
  await ui.command("Misstep: Label Step Good (+1)");
  await expect
    .poll(() => ui.rows("homework.md.labels.jsonl"))
    .toMatchObject([{ place: "document 3", problem: "Solve 2x + 3 = 11.", steps: ["2x = 8.", "x = 4."] }]);
});

it("rates a selection in any file", async () => {
  await ui.openFile("solver.py");
  await clickLine("What is");
  for (const key of ["Home", ...Array(4).fill("Shift+ArrowDown"), "Shift+End"])
    await ui.page.keyboard.press(key);
  await ui.command("Misstep: Rate Selection");
  await ui.statusBar.getByText("Step 2 is wrong").waitFor();
  await ui.picture("selection");
  await clickLine("def solve");
  await ui.page.keyboard.press("Home");
  await ui.page.keyboard.press("Enter");
  await expect
    .poll(async () => (await ui.inlineNotes()).map((note) => note.includes("◀")))
    .toEqual([false, true]);
  await ui.command("File: Revert File");
});

it("rates a notebook's Markdown cells", async () => {
  await ui.openFile("lesson.ipynb");
  await ui.statusBar.getByText("Cell 3, step 2 is wrong").click();
  await ui.textOf(".problem").toContain("What is 12 × 12 - 4?");
  await ui.picture("notebook");
});

it.skipIf(noData)("shows a training run of real samples", async () => {
  await openFolder("real-run");
  await ui.click("Score");
  await ui.textOf(".toolbar .facts").toMatch(/100 rows in 5 files all scored/);
  await choose("Group by", "By train_step");
  await ui.textOf(".group-table tbody th").toBe("10 | 20 | 30 | 40 | 100");
  await ui.inspect("real run");
});
