import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { fixturePath, jsonl } from "../unit/helpers/files";
import { useWindow } from "./helpers/window";

const STEPS = readdirSync(fixturePath("runs", "trl-two-rewards")).sort();
const stepFile = (name: string) => readFileSync(fixturePath("runs", "trl-two-rewards", name));
const evaluation = (solved: number) =>
  jsonl(
    Array.from({ length: 30 }, (_, n) => ({
      problem: `What is ${n} + 7?`,
      answer: String(n + 7),
      response: `So \\boxed{${n + (n < solved ? 7 : 8)}}.`,
    })),
  );

const ui = useWindow(async () => ({
  files: {
    ...Object.fromEntries(STEPS.slice(0, 13).map((name) => [`grpo/${name}`, stepFile(name)])),
    "after.jsonl": evaluation(24),
    "before.jsonl": evaluation(10),
  },
}));
const item = (name: RegExp) => ui.page.getByRole("treeitem", { name }).first();
const tab = (name: RegExp) => ui.page.getByRole("tab", { name }).click();

it("follows a real run as it is written, in the report and in the view, and saves the report", async () => {
  // A menu that opens before Misstep has been loaded stays without its items.
  await ui.openFile("bake-sale.md");
  await ui.statusBar.getByText("builtin").waitFor();
  await item(/^grpo\b/).click({ button: "right" });
  await ui.page.getByRole("menuitem", { name: "Report on a Run" }).click({ delay: 300 });
  await ui.textOf(".verdict").toContain("104 samples in 26 groups, over 13 training steps");
  await ui.click("Show 3 examples");

  writeFileSync(ui.path(`grpo/${STEPS[13]}`), stepFile(STEPS[13]).subarray(0, 900));
  await ui.textOf("main").toContain(`Waiting for the rest of ${STEPS[13]}`);
  writeFileSync(ui.path(`grpo/${STEPS[13]}`), stepFile(STEPS[13]));
  await ui.textOf(".verdict").toContain("over 14 training steps");
  expect(await ui.webview.locator(".cited .card").count()).toBe(3);
  await ui.click("Hide 3 examples");

  const link = ui.webview.getByRole("button", { name: /^Open \d+ samples/ }).first();
  const [advantaged] = /\d+/.exec(await link.innerText())!;
  await link.click();
  await ui.textOf(".matches").toContain(`${advantaged} of 112 rows`);
  const open = await ui.webview.locator(".scroller.solution").innerText();
  writeFileSync(ui.path(`grpo/${STEPS[14]}`), stepFile(STEPS[14]));
  await ui.textOf(".matches").toContain("of 120 rows");
  expect(await ui.webview.locator(".scroller.solution").innerText()).toBe(open);

  await tab(/^Run: grpo/);
  await ui.textOf(".statements.warning").toMatch(/advantaged.*brevity_reward.*brevity_reward rises/);
  await ui.inspect("run report");
  await ui.click("Save HTML");
  await ui.answer("Save", ui.path("shared.html"));
  await expect.poll(() => readdirSync(ui.path("."))).toContain("shared.html");
  expect(readFileSync(ui.path("shared.html"), "utf8")).toContain("because of brevity_reward");
});

it("compares two evaluations, and swaps them", async () => {
  await ui.openFile("before.jsonl");
  await ui.command("Misstep: Compare Two Evaluations");
  await ui.answer("The later evaluation", ui.path("after.jsonl"));
  await ui.textOf(".verdict").toMatch(/\+46\.7 points.*a significant gain/);
  await ui.inspect("two evaluations");
  await ui.click("Swap before and after");
  await ui.textOf(".verdict").toContain("a significant loss");
});
