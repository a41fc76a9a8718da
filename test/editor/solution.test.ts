import { mkdirSync, readFileSync, rmdirSync } from "node:fs";
import { afterAll, expect, it } from "vitest";
import { mediaPath } from "../../src/support/paths";
import { startScriptedJudge } from "./helpers/scripted-judge";
import { useWindow } from "./helpers/window";

const HOSTILE = String.raw`Problem: What is 2 + 2? ![inside](figure.png) ![outside](../secret.png)

Step 1: <img src=x onerror="document.title='run'"> <b>bold</b> [link](command:workbench.action.quit)
Step 2: $5 and $7, so \(x=12\), and 2*3*4 = 24.
Step 3: $\href{https://example.com}{a}$ and $\vec{v} \cdot \left(\begin{matrix}1\\2\\3\\4\end{matrix}\right)$.`;

let judge;
const ui = useWindow(async () => {
  judge = await startScriptedJudge();
  const picture = readFileSync(mediaPath("icon.png"));
  return {
    settings: { "misstep.judge.localServers": [judge.url] },
    files: {
      "hostile.md": HOSTILE,
      "rows.jsonl": JSON.stringify({
        problem: "What is 6 × 7?",
        steps: ["We multiply.", "Start with 6.", "6 × 7 = 44"],
        gold: "42",
      }),
      "selected.md": readFileSync(mediaPath("examples", "bake-sale.md")),
      "latex.tex": readFileSync(new URL("../fixtures/cases/ordinary-latex.tex", import.meta.url)),
      "sheet.md":
        "For example, 2 + 2 = 4.\n\n1. What is 2 + 3?\n\n2 + 3 = 5\n\n2. What is 4 × 6?\n\n4 × 6 = 25\n",
      "figure.png": picture,
      "../secret.png": picture,
      "slow.md": "Problem: What if the judge never answers?\n\nStep 1: 1 + 1 = 2\nStep 2: Done.",
      "four.md": "Question: What is 2 + 2?\n\nSolution: It is four, as 2 + 2 = 4.",
      "five.md": "Question: What is 2 + 2?\n\nSolution: It is five, as 2 + 2 = 5.",
    },
  };
});
afterAll(() => judge.close());

async function openWithPanel(name) {
  await ui.openFile(name);
  await ui.statusBar.getByText("builtin · CPU").waitFor();
  await ui.command("Misstep: Show Steps Panel");
  await ui.webview.locator(".step .score").first().waitFor();
}
const clickLine = (text) =>
  ui.page.locator(".view-line", { hasText: text }).click({ position: { x: 20, y: 8 } });

it("marks each step, and shares the cursor with the panel both ways", async () => {
  await openWithPanel("bake-sale.md");
  await expect.poll(() => ui.inlineNotes()).toHaveLength(6);
  await expect
    .poll(async () => (await ui.inlineNotes()).slice(1, 4).join("|"))
    .toMatch(/^score \d\.\d\d\|◀ wrong\|follows an error$/);
  expect(await ui.page.locator(".glyph-margin-widgets > div[class*=TextEditorDecorationType]").count()).toBe(
    6,
  );
  await ui.textOf(".finding").toBe("Exact check 340 + 68 is 408, not 414");

  await clickLine("Step 4:");
  await ui.textOf(".step[aria-current] .step-number").toBe("Step 4");
  await ui.webview.getByText("Step 2", { exact: true }).click();
  await ui.page.locator(".active-line-number", { hasText: /^9$/ }).waitFor();
  await ui.inspect("solution dark");
  for (const theme of ["Light Modern", "Light High Contrast"]) {
    await ui.setTheme(theme);
    await ui.inspect(`solution ${theme}`);
  }
  await ui.setTheme("Dark Modern");

  // A file opened while the panel has the focus must not cover it.
  await ui.webview.locator(".problem").click();
  await ui.openFile("four.md");
  await ui.textOf(".problem").toContain("What is 2 + 2?");
});

it("labels by keys and mouse, shows a failed write, and keeps labels over a reload", async () => {
  await openWithPanel("bake-sale.md");
  mkdirSync(ui.path("bake-sale.md.labels.jsonl"));
  await ui.webview.getByText("Step 1", { exact: true }).click();
  await ui.click("+1 good");
  await ui.textOf(".notice.error").toMatch(/The label was not saved/);
  await ui.textOf(".step .chip").toBe("");
  rmdirSync(ui.path("bake-sale.md.labels.jsonl"));

  await ui.click("+1 good");
  await ui.page.keyboard.type("j231u");
  await ui.textOf(".step .chip").toBe("+1 good · you | 0 neutral · you | −1 wrong · you");
  await ui.textOf(".step[aria-current] .step-number").toBe("Step 4");
  await clickLine("Step 2:");
  await ui.page.keyboard.press("ControlOrMeta+k");
  await ui.page.keyboard.press("1");
  await ui.textOf(".step .chip").toBe("+1 good · you | +1 good · you | −1 wrong · you");

  await Promise.all([ui.page.waitForEvent("load"), ui.command("Developer: Reload Window")]);
  await ui.textOf(".step .chip").toBe("+1 good · you | +1 good · you | −1 wrong · you");
  await clickLine("Step 2:");
  await ui.page.keyboard.press("End");
  await ui.page.keyboard.type(" Easy.");
  await ui.textOf(".step .chip").toBe("+1 good · you | +1 good · outdated | −1 wrong · outdated");
  await ui.command("File: Revert File");
  await ui.textOf(".step .chip").toBe("+1 good · you | +1 good · you | −1 wrong · you");
});

it("keeps a document's markup as text, and its images inside the workspace", async () => {
  await openWithPanel("hostile.md");
  await ui
    .textOf(".steps")
    .toContain(
      `<img src=x onerror="document.title='run'"> <b>bold</b> [link](command:workbench.action.quit)`,
    );
  expect(await ui.webview.locator(".steps").locator("a, img, b, em").count()).toBe(0);
  expect(await ui.webview.locator(".step").nth(1).locator(".katex").count()).toBe(1);
  await ui.textOf(".problem .notice").toMatch(/secret\.png is not shown: it is outside/);
  expect(
    await ui.webview
      .locator(".problem img")
      .evaluateAll((images) => images.map((image: any) => image.naturalWidth)),
  ).toEqual([256]);
  await ui.picture("hostile");
});

it("gives a checklist, sets up a judge, shows its reasons and applies its correction", async () => {
  await openWithPanel("bake-sale.md");
  await ui.click("Explain");
  await ui.textOf(".judge").toContain("fixed phrases, not a model's reasoning");
  await ui.inspect("checklist");
  await ui.click("Set up a judge");
  await ui.pick("scripted");
  await ui.click("Ask the judge");

  await ui.textOf(".verdict").toContain("The first error is in step 3.");
  await ui.textOf(".rubric .score").toBe("60% | 40%");
  await ui.textOf(".misquote").toBe("all are eaten not in the source");
  await ui.textOf(".conflict").toContain("The judge fails this step, but builtin trusts it.");
  await ui.inspect("judge");
  await ui.webview.locator(".quote").click();
  await ui.page.locator(".active-line-number", { hasText: /^11$/ }).waitFor();
  await ui.picture("judge correction");
  await ui.click("Apply");
  await ui.page.locator(".view-line", { hasText: /Step.3:.Together.that.makes.340.\+.68.=.408/ }).waitFor();
  await clickLine("Step 3:");
  await ui.command("File: Revert File");
});

it("saves the judge's correction of a selection as a label, and leaves the file alone", async () => {
  await ui.openFile("selected.md");
  await clickLine("Step 1:");
  await ui.page.keyboard.press("ControlOrMeta+a");
  await ui.command("Misstep: Rate Selection");
  await ui.command("Misstep: Show Steps Panel");
  await ui.click("Explain");
  await ui.click("Save as my correction");
  await expect
    .poll(() => ui.rows("selected.md.labels.jsonl"))
    .toMatchObject([{ correction: expect.stringContaining("340 + 68 = 408") }]);
  expect(await ui.page.locator(".tab.dirty").count()).toBe(0);
});

it("stops a judge that hangs, and suggests better steps", async () => {
  await openWithPanel("slow.md");
  await ui.click("Explain");
  await ui.webview.getByText("Raw reply").waitFor();
  await ui.click("Stop");
  await expect.poll(() => judge.requests.at(-1).hungUp).toBe(true);
  await ui.click("Better step");
  await ui.textOf(".candidate").toMatch(/We multiply 6 by 7.*6 × 7 is 42, not 44/);
  await ui.inspect("suggestions");
});

it("compares two files in both orders", async () => {
  await ui.openFile("five.md");
  await ui.command("Misstep: Compare Two Responses");
  await ui.answer("choose response B", ui.path("four.md"));
  await ui.textOf(".verdict").toContain("four.md is better, in both orders");
  await ui.textOf(".judge h2").toBe("A shown first: prefers B | B shown first: prefers B");
  await ui.inspect("comparison");
});

it("marks what a sheet leaves out, and splits it another way on request", async () => {
  await ui.openFile("sheet.md");
  await ui.command("Misstep: Rate Steps");
  await ui.statusBar.getByText("Problem 2, step 1 is wrong").waitFor();
  await expect.poll(async () => (await ui.inlineNotes())[0]).toBe("not rated");
  await ui.command("Misstep: Split into Problems");
  await ui.pick("As one solution");
  await ui.statusBar.getByText(/Step \d is wrong/).waitFor();
});

it("typesets a LaTeX file's macros and text commands", async () => {
  await openWithPanel("latex.tex");
  await ui.webview.locator(".problem .katex .mathbb").first().waitFor();
  await ui.textOf(".step .rich strong").toBe("both");
  await ui.picture("latex");
});

it("draws a beam search as a tree", async () => {
  await ui.openFile("four.md");
  await ui.command("Misstep: Search for Solutions");
  await ui.textOf("section h2").toBe("The best chain: 42");
  await ui.inspect("beam");
});

it("judges, rolls out and samples a dataset", async () => {
  const runOnRows = async (command) => {
    await ui.openFile("rows.jsonl");
    await ui.command(`Misstep: ${command}`);
  };
  await runOnRows("Judge Dataset");
  await ui.pick("Every row");
  await ui.notification("Judged 1 row: 1 incorrect").waitFor();
  await runOnRows("Label by Rollouts");
  await ui.pick("Label every step");
  await ui.answer("How many completions", "3");
  await ui.notification("model-labelled").waitFor();
  await runOnRows("Search for Solutions");
  await ui.pick("Sample whole solutions");
  await ui.answer("How many solutions", "2");
  await expect.poll(() => ui.rows("rows.jsonl.samples.jsonl")[0]?.candidates.length).toBe(2);

  await runOnRows("Open Dataset");
  await ui.textOf(".step:first-child .chip").toContain("+1 good · model-labelled");
  await ui.click("Explain");
  await ui.textOf(".verdict").toContain("from the cache");
});
