import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { LabelLog } from "../../src/labels/log";
import { dataPath, jsonl, noData } from "../unit/helpers/files";
import { useWindow } from "./helpers/window";

const sum = (at, slip = 0) => ({
  id: `r${at}`,
  problem: `What is ${at} + 5?`,
  steps: ["We add.", `${at} + 5 = ${at + 5 + slip}`, `The answer is ${at + 5 + slip}.`],
});
const SMALL = [sum(1), sum(2, 1), sum(3), sum(4)];

const ui = useWindow(async () => ({
  files: {
    "small.jsonl": `${jsonl(SMALL)}{"problem": "[x](command:evil)", "steps": ["cut\n`,
    "team.jsonl": jsonl(SMALL),
    "odd.jsonl": jsonl([{ data: { x: "One and one", y: ["1 + 1 = 3", "So 3."] } }]),
    "cyrillic.jsonl": Buffer.from('{"problem": "\xd1\xf3\xec\xec\xe0?", "steps": ["2 + 2 = 4"]}\n', "latin1"),
    "pairs.jsonl": jsonl(
      [1, 2].map((at) => ({
        prompt: `Which is $${at}^2$?`,
        chosen: `It is ${at * at}.`,
        rejected: "It is 7.",
      })),
    ),
    "large.jsonl": jsonl(
      Array.from({ length: 60_000 }, (_, at) => ({ ...sum(at), padding: "x".repeat(1000) })),
    ),
    ...(!noData && {
      "math.json": readFileSync(dataPath("eval/processbench-dev/math.json")),
      "prm800k.jsonl": readFileSync(dataPath("formats/prm800k-phase1-test.jsonl")),
    }),
  },
}));

async function openDataset(name, command = "Open Dataset") {
  await ui.openFile(name);
  await ui.command(`Misstep: ${command}`);
}
async function scoreFromExplorer(name) {
  await ui.page.getByRole("treeitem", { name }).first().click({ button: "right" });
  await ui.page.getByRole("menuitem", { name: "Score Dataset" }).click({ delay: 300 });
}
const place = () => ui.textOf(".place > span:first-child");
const choose = (label, option) =>
  ui.webview.getByLabel(label, { exact: true }).selectOption({ label: option });
/** As if the user clicked in the view before using its keys. */
async function type(keys) {
  await ui.webview.locator(".problem").click();
  await ui.page.keyboard.type(keys);
}

it("summarises the visible rows of a JSONL file that is open as text", async () => {
  await ui.openFile("small.jsonl");
  await expect
    .poll(async () => (await ui.leadingNotes()).join("|"))
    .toMatch(/^✓ \S+\|✗ \S+ step 2\|✓ \S+\|✓ \S+\|! bad row$/);
  await ui.picture("row summaries");
});

it("scores a file from the explorer, worst first, and names the bad row", async () => {
  await scoreFromExplorer(/^small\.jsonl/);
  await ui.notification("1 row failed").waitFor();
  await place().toBe("Row 2");
  await ui.textOf(".list-row:last-child").toContain("line 5: not valid JSON: the row is cut off");
  expect(ui.rows("small.jsonl.scores.jsonl").map((line) => line.error ?? line.first_error)).toEqual([
    null,
    1,
    null,
    null,
    expect.stringContaining("line 5"),
  ]);
  await ui.inspect("dataset small");
});

it("labels by keyboard faster than rows load, undoes across rows, and exports the filtered rows", async () => {
  await openDataset("small.jsonl");
  await choose("Order", "File order");
  await place().toBe("Row 1");
  await type("gy1213u");
  await ui.textOf(".toolbar .facts").toContain("3 labelled");
  await place().toBe("Row 4");
  await ui.page.keyboard.type("ppjm");
  await ui.webview.locator("textarea:focus").waitFor();
  await ui.page.keyboard.type("off by one, 1 2 3");
  await ui.page.keyboard.press("Enter");
  await ui.textOf(".step .chip").toBe("+1 good · you, from builtin | −1 wrong · you, from builtin");
  await ui.textOf(".remark").toContain("Note off by one, 1 2 3");
  await ui.page.keyboard.type("h");
  await ui.textOf(".score, .finding, .histogram").toBe("");
  await ui.page.keyboard.type("h");

  await choose("Add a filter", "Proved error");
  await ui.textOf(".matches").toContain("1 of 5 rows");
  await ui.click("Export");
  await ui.pick("trl");
  await ui.answer("Choose any options");
  await ui.answer("End the name with");
  await ui.notification("Exported 1 row to small.trl.jsonl").waitFor();
  expect(ui.rows("small.trl.jsonl")).toEqual([
    { prompt: "What is 2 + 5?", completions: ["We add.", "2 + 5 = 8"], labels: [true, false] },
  ]);
});

it("shows a colleague's labels, the agreement and the conflicts, and follows the file as it changes", async () => {
  await openDataset("team.jsonl");
  await place().toBe("Row 1");
  await type("gg");
  const theirs = await LabelLog.open(ui.path("team.jsonl"));
  await theirs.labelSteps(
    SMALL[1],
    [
      { step: 0, label: 1 },
      { step: 1, label: -1 },
    ],
    { labeller: "colleague", origin: "person" },
  );
  await ui.click("1 conflict");
  await ui.textOf(".toolbar .facts").toContain("agreement α = 0.00 on 2 steps");
  await ui.textOf(".step:nth-child(2) .chip").toBe("+1 good · you | −1 wrong · colleague");
  await ui.inspect("conflicts");

  writeFileSync(ui.path("team.jsonl"), jsonl([sum(9), sum(8), ...SMALL]));
  await place().toBe("Row 4");
  appendFileSync(ui.path("team.jsonl"), jsonl([sum(7)]));
  await ui.textOf(".matches").toContain("1 of 7 rows");
});

it("asks which fields hold what, and remembers", async () => {
  await openDataset("odd.jsonl", "Score Dataset");
  await ui.textOf(".notice").toContain("cannot tell which field");
  await choose("Use data.x as", "Problem");
  await choose("Use data.y as", "Solution");
  await ui.textOf(".card li").toBe("1 + 1 = 3 | So 3.");
  await ui.inspect("fields");
  await ui.click("Use these fields");
  await ui.textOf(".toolbar .facts").toContain("all scored");
  await ui.command("View: Close All Editors");
  await openDataset("odd.jsonl");
  await ui.textOf(".finding").toContain("1 + 1 is 2, not 3");
});

it("asks for the encoding of a file that it cannot read", async () => {
  await openDataset("cyrillic.jsonl");
  await ui.textOf(".notice").toContain("neither UTF-8 nor Windows-1252");
  await ui.click("Choose its encoding and fields");
  await ui.webview.getByRole("combobox", { name: "Text encoding" }).selectOption("windows-1251");
  await ui.textOf(".card strong").toBe("Сумма?");
  await ui.click("Use these fields");
  await ui.textOf(".problem").toContain("Сумма?");
});

it("takes verdicts on pairs", async () => {
  await openDataset("pairs.jsonl");
  await place().toBe("Row 1");
  await type("bt");
  await expect
    .poll(() => ui.rows("pairs.jsonl.labels.jsonl").map(({ verdict }) => verdict))
    .toEqual(["B", "tie"]);
  await ui.inspect("pair");
});

it("scores, stops, resumes, searches and labels a file too large for a text document", async () => {
  await scoreFromExplorer(/^large\.jsonl/);
  await ui.textOf(".toolbar .facts").toMatch(/60,000 rows [1-9][\d,]* scored/);
  await ui.click("Stop");
  await ui.click("Resume scoring");
  await ui.click("Stop");
  await ui.webview.getByRole("textbox", { name: "Search", exact: true }).fill("is 54321 +");
  await place().toBe("Row 54,322");
  await type("f");
  await expect
    .poll(() => ui.rows("large.jsonl.labels.jsonl"))
    .toMatchObject([{ problem: "What is 54321 + 5?", label: -1 }]);
});

it.skipIf(noData)(
  "scores ProcessBench and PRM800K, filters by the histogram, and fits a narrow window",
  async () => {
    await openDataset("prm800k.jsonl", "Score Dataset");
    await ui.textOf(".toolbar .facts").toContain("106 rows all scored");
    await ui.inspect("prm800k");
    await openDataset("math.json", "Score Dataset");
    await ui.textOf(".toolbar .facts").toContain("259 rows all scored");
    const bins = ui.webview.locator(".bins > span");
    await bins.nth(0).dragTo(bins.nth(9));
    const doubted = ui
      .rows("math.json.scores.jsonl")
      .filter(({ score }) => score !== null && score <= 0.5).length;
    await ui.textOf(".matches").toContain(`${doubted} of 259 rows`);
    await ui.setTheme("Dark High Contrast");
    await ui.page.setViewportSize({ width: 760, height: 860 });
    await ui.inspect("dataset narrow");
  },
);
