import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { jsonl } from "../unit/helpers/files";
import { useWindow } from "./helpers/window";

const [ROWS, STEPS] = [20, 12];
/** In three rows of four it lies far below the fold. */
const errorIn = (row: number) => (row % 4 === 3 ? -1 : 8 + (row % 3));
const longRow = (row: number) => ({
  id: `r${row}`,
  problem: `A tank holds ${100 + row} litres, and gains 3 litres each hour. How much does it hold after ${STEPS} hours?`,
  steps: Array.from({ length: STEPS }, (_, step) => {
    const before = 100 + row + 3 * step;
    const after = before + (step === errorIn(row) ? 4 : 3);
    return `${"We go on to the next hour, and add the water that it brings. ".repeat(6)}So ${before} + 3 = ${after}.`;
  }),
});
const LONG = jsonl(Array.from({ length: ROWS }, (_, row) => longRow(row)));

const ui = useWindow(async () => ({
  files: {
    "scored.jsonl": LONG,
    "unscored.jsonl": LONG,
    "notes.jsonl": LONG,
    "pairs.jsonl": jsonl(
      [1, 2].map((at) => ({ prompt: `Which, ${at}?`, chosen: "This.", rejected: "That." })),
    ),
    "old.md": "Problem: What is 2 + 3?\n\nStep 1: We add.\nStep 2: 2 + 3 = 5",
  },
}));

const row = () => ui.textOf(".place > span:first-child");
const cursor = () => ui.textOf(".step[aria-current] .step-number");
const type = (keys: string) => ui.page.keyboard.type(keys);
const press = (key: string) => ui.page.keyboard.press(key);

async function open(name: string, command = "Open Dataset") {
  await ui.openFile(name);
  await ui.command(`Misstep: ${command}`);
  if (command === "Score Dataset") await ui.textOf(".toolbar .facts").toContain("all scored");
  await ui.webview.getByLabel("Order", { exact: true }).selectOption({ label: "File order" });
  await row().toBe("Row 1");
  await ui.webview.locator(".problem").click();
}

/** What the log's last word is on each step, as "ROW:STEP". */
function logged(name: string, field = "label") {
  const lines = ui.rows(`${name}.labels.jsonl`);
  const latest = new Map(
    lines.map((line) => [`${line.place.slice(4)}:${line.steps.length - 1}`, line[field]]),
  );
  return Object.fromEntries([...latest].filter(([, value]) => value != null));
}

it.each([
  ["scored.jsonl", "Score Dataset"],
  ["unscored.jsonl", "Open Dataset"],
])("puts each of a burst of keys on the step that it was meant for: %s", async (name, command) => {
  const good = (steps: number) => Array.from({ length: steps }, () => 1);
  const plans = (row: number): [string, (number | null)[]][] => [
    ["113n", [1, 1, -1]],
    ["jjjf", [...good(3), -1]],
    ["rf", [...good(errorIn(row)), -1]],
    ["g", good(STEPS)],
    ["j2u3n", [null, -1]],
    ["jjfu2n", [null, null, 0]],
    ["y", [...good(errorIn(row)), -1]],
    ["1".repeat(STEPS), good(STEPS)],
  ];
  const chosen = Array.from({ length: ROWS }, (_, row) => plans(row)[row % 8]);
  await open(name, command);
  await cursor().toBe("Step 1");
  await ui.textOf(".summary").toMatch(/Step 9 is proved wrong.*124 \+ 3 is 127, not 128/);
  await ui.inspect(`keyboard ${name}`);

  await type(chosen.map(([keys]) => keys).join(""));
  const meant = chosen.flatMap(([, labels], row) =>
    labels.flatMap((label, step) => (label === null ? [] : [[`${row}:${step}`, label]])),
  );
  await expect.poll(() => logged(name)).toEqual(Object.fromEntries(meant));
});

it("keeps every letter of a note, however it is begun and ended", async () => {
  await open("notes.jsonl");
  await type("nmTyped At Once: 1, 2, 3!\nj1mEnded by a click");
  await ui.webview.locator("textarea:focus").waitFor();
  await ui.inspect("note");
  await ui.webview.getByText("Step 1", { exact: true }).click();
  await cursor().toBe("Step 1");
  await type("jmLeft for another row");
  await ui.webview.locator(".list-row").nth(5).click();
  await row().toBe("Row 6");
  await ui.webview.locator(".problem").click();
  await type("mCancelled");
  await press("Escape");
  await type("3");
  await expect.poll(() => logged("notes.jsonl")).toEqual({ "1:1": 1, "5:0": -1 });
  expect(logged("notes.jsonl", "note")).toEqual({
    "1:0": "Typed At Once: 1, 2, 3!",
    "1:1": "Left for another row",
    "1:2": "Ended by a click",
  });
});

it("labels nothing behind the Fields page", async () => {
  await open("pairs.jsonl");
  await ui.click("Fields");
  await ui.webview.locator(".card").first().waitFor();
  await ui.webview.getByRole("heading").first().click();
  await type("a1gx");
  await ui.click("Cancel");
  await ui.webview.locator(".problem").click();
  await type("b");
  await expect
    .poll(() => ui.rows("pairs.jsonl.labels.jsonl"))
    .toMatchObject([{ verdict: "B", problem: "Which, 1?" }]);
});

it("nests a label log under its file, and renames it with the file", async () => {
  await ui.openFile("old.md");
  await ui.statusBar.getByText("builtin · CPU").waitFor();
  await ui.page.locator(".view-line", { hasText: "We" }).click();
  await ui.command("Misstep: Label Step Good (+1)");
  const item = (name: string) =>
    ui.page.locator(".explorer-folders-view").getByRole("treeitem", { name, exact: true });
  await expect.poll(() => ui.rows("old.md.labels.jsonl")).toHaveLength(1);
  // The Explorer may not be watching the disk yet.
  await item("old.md").hover();
  await ui.page.getByRole("button", { name: "Refresh Explorer" }).click();
  await expect.poll(() => item("old.md").getAttribute("aria-expanded")).not.toBeNull();
  expect(await item("old.md.labels.jsonl").count()).toBe(0);
  await item("old.md").click();
  await press("ArrowRight");
  await item("old.md.labels.jsonl").waitFor();

  await press("F2");
  await ui.page.locator(".explorer-folders-view input").fill("new.md");
  await press("Enter");
  await expect.poll(() => existsSync(ui.path("old.md.labels.jsonl"))).toBe(false);
  await ui.command("Misstep: Show Steps Panel");
  await ui.textOf("h1, .step .chip").toBe("The steps of new.md | +1 good · you");
  await ui.picture("renamed");
});
