import { expect, it } from "vitest";
import { calls, result, runOf } from "../unit/agents/made-up";
import { RUN } from "../unit/groups/made-up-run";
import { jsonl } from "../unit/helpers/files";
import { musing, PROBLEM, WINDING_TEXT } from "../unit/trace/made-up";
import { useWindow } from "./helpers/window";

const LOOP = Array(60).fill("Wait, maybe I should count the rows once more to be sure.");
const longRun = runOf();
longRun.messages.splice(
  4,
  2,
  calls("calculate", { expr: "84-25" }),
  result(`${"<b>line</b>\n".repeat(200_000)}<img src=x> needle`),
);

const ui = useWindow(async () => ({
  files: {
    ...RUN,
    "hall.solution.md": `Problem: ${PROBLEM}\n\nSolution:\n\n${WINDING_TEXT}\n`,
    "loop.jsonl": jsonl([
      { problem: PROBLEM, response: `<think>\n${[...musing(30), ...LOOP].join("\n\n")}` },
      { problem: PROBLEM, response: "17 × 24 = 408" },
    ]),
    "long-trace.jsonl": jsonl([{ problem: PROBLEM, response: `<think>\n${musing(600).join("\n\n")}` }]),
    "long-run.jsonl": jsonl([longRun]),
  },
}));

async function type(keys) {
  await ui.webview.locator(".problem h2").click();
  await ui.page.keyboard.type(keys);
}

it("tells what happened in a trace, in the panel and the editor", async () => {
  await ui.openFile("hall.solution.md");
  await ui.command("Misstep: Show Steps Panel");
  await ui.textOf(".story").toMatch(/Reaches 408 in step 7 .* Also proposes 391\. Self-corrects 1 error/);
  await ui.click("1 error");
  await ui.textOf(".step[aria-current]").toContain("This is corrected in step 7");
  await ui.inspect("trace");

  await type("s3");
  await expect.poll(() => ui.rows("hall.solution.md.labels.jsonl").length).toBeGreaterThan(1);
  await ui.openFile("hall.solution.md");
  await ui.command("Go to Symbol in Editor...");
  await ui.page.locator(".quick-input-list").getByText("A different approach").first().waitFor();
});

it("heads a trace with its loop, and folds that to one turn", async () => {
  await ui.openFile("loop.jsonl");
  await ui.command("Misstep: Score Dataset");
  await ui.textOf(".summary h2").toBe("Loops 60 times from step 31, until it is truncated");
  await ui.textOf(".list-row").toContain("loops, truncated");
  await ui.webview.locator(".summary h2 .link").click();
  await ui.textOf(".repeats").toContain("59 more turns");
  await ui.inspect("loop");
});

it("draws only the steps of a long trace that are near the screen, and draws them again", async () => {
  await ui.openFile("long-trace.jsonl");
  await ui.command("Misstep: Open Dataset");
  await ui.webview.locator(".map").waitFor();
  await type("w");
  const step = (number) => ui.webview.locator(`.step[data-step='${number}']`);
  const scrollTo = (top) =>
    ui.webview.locator(".scroller.solution").evaluate((view, to) => view.scrollTo(0, to), top);
  await step(12).waitFor();
  await scrollTo(1e6);
  await step(599).waitFor();
  await step(12).waitFor({ state: "detached" });
  await scrollTo(0);
  await ui.textOf(".step[data-step='12']").toContain(musing(13)[12]);
});

it("reports on a run, opens what it finds, and compares two samples", async () => {
  // A menu that opens before Misstep has been loaded stays without its items.
  await ui.openFile("bake-sale.md");
  await ui.statusBar.getByText("builtin").waitFor();
  await ui.page
    .getByRole("treeitem", { name: /^run\b/ })
    .first()
    .click({ button: "right" });
  await ui.page.getByRole("menuitem", { name: "Report on a Run" }).click({ delay: 300 });
  await ui.textOf(".verdict").toContain("8 samples in 3 groups, over 2 training steps");
  const point = ui.webview.getByRole("img", { name: "Accuracy" });
  await point.scrollIntoViewIfNeeded();
  const { width, height } = await point.boundingBox();
  const position = { x: width - 22, y: height * 0.25 };
  await point.hover({ position });
  await point.getByText("Training step 10: 100%").waitFor();
  await point.click({ position });
  await ui.textOf(".query .filter").toBe("Training step 10 ✕");
  await ui.textOf(".matches").toContain("2 of 8 rows");

  await ui.page.getByRole("tab", { name: /^Run: run/ }).click();
  await ui.webview
    .locator("li", { hasText: "disagrees with our grading" })
    .getByRole("button", { name: "Open 1 sample" })
    .click();
  await ui.textOf(".matches").toContain("1 of 8 rows");
  await ui.textOf(".group h2").toBe("2 of 4 samples correct at training step 2");
  await ui.textOf(".group-answer").toMatch(/^✓ 59 ×2 \| ✗ 49 \| ✗ no answer/);
  await ui.inspect("group");

  await type("d");
  await ui.textOf(".stretch.differs").toMatch(/84 - 25 = 59\.0.*84 - 25 = 49/);
  await ui.inspect("side by side");
  await ui.page.keyboard.type("a");
  await expect.poll(() => ui.rows("run.labels.jsonl")).toMatchObject([{ kind: "preference", verdict: "B" }]);
  await ui.webview.getByRole("button", { name: /^Sample 4.*labelled better/ }).waitFor();
});

it("shows the example run with its faults, and labels a step", async () => {
  await ui.openFile("agent-runs.jsonl");
  await ui.command("Misstep: Score Dataset");
  await ui.textOf(".summary h2").toBe("Step 2 is proved wrong");
  await ui.textOf(".step[data-step='1']").toMatch(/3 × 6 is 18, not 21.*"amount" should be of type number/);
  await ui.textOf(".step[data-step='2']").toContain("B20471 appears nowhere before");
  await ui.inspect("agent run");
  await ui.webview.locator(".step[data-step='1'] .step-number").click();
  await ui.page.keyboard.type("3");
  await expect
    .poll(() => ui.rows("agent-runs.jsonl.labels.jsonl"))
    .toMatchObject([{ label: -1, results: [expect.any(String), expect.any(String)] }]);
});

it("searches megabytes of a tool's output, and shows it as text", async () => {
  await ui.openFile("long-run.jsonl");
  await ui.command("Misstep: Open Dataset");
  await ui.textOf(".step[data-step='1'] .result-head").toContain("2.4 MB");
  await ui.webview.getByPlaceholder("Search this run").first().click();
  await ui.page.keyboard.type("needle\n");
  await ui.textOf(".result-text").toMatch(/<b>line<\/b> <img src=x> needle/);
  expect(await ui.webview.locator(".result-text img, .result-text b").count()).toBe(0);
});
