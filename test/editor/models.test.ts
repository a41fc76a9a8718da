import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { mediaPath } from "../../src/support/paths";
import { jsonl } from "../unit/helpers/files";
import { useWindow } from "./helpers/window";

const candidate = (answer, score) => ({
  steps: [`So \\boxed{${answer}}.`],
  step_scores: { theirs: [score] },
});
const pool = (at) => ({
  problem: `Problem ${at}`,
  gold: "1",
  candidates: [candidate(2, 0.1), candidate(2, 0.2), candidate(1, 0.9), candidate(at % 2 ? 1 : 2, 0.3)],
});

const ui = useWindow(async () => ({
  settings: { "misstep.device": "cpu" },
  files: {
    "pool.jsonl": jsonl([0, 1, 2, 3].map(pool)),
    "few.jsonl": readFileSync(mediaPath("examples", "solutions.jsonl"), "utf8")
      .split("\n")
      .slice(60, 92)
      .join("\n"),
    "pairs.jsonl": jsonl(
      [2, 3, 4].map((at) => ({
        prompt: `What is ${at} + 5?`,
        chosen: `${at} + 5 = ${at + 5}`,
        rejected: `${at} + 5 = 1`,
      })),
    ),
  },
}));

async function runOn(name, command) {
  await ui.openFile(name);
  await ui.command(`Misstep: ${command}`);
}

it("evaluates steps, saves a plot, takes a threshold and opens a miss", async () => {
  await runOn("solutions.jsonl", "Evaluate");
  await ui.textOf("tbody th").toMatch(/^builtin \| .*correct/i);
  await ui.inspect("evaluation");
  await ui.click("Save SVG");
  await ui.answer("Save As");
  await expect.poll(() => existsSync(ui.path("threshold-of-builtin.svg"))).toBe(true);
  expect(readFileSync(ui.path("threshold-of-builtin.svg"), "utf8")).toMatch(
    /^<svg xmlns=[^]*Accuracy, error-free/,
  );
  const dataset = readFileSync(ui.path("pairs.jsonl"), "utf8");
  await ui.click("Save JSON");
  await ui.answer("Save As", ui.path("pairs.jsonl"));
  await ui.page.locator(".quick-input-widget:visible").getByText("overwrite").waitFor();
  await ui.page.keyboard.press("Enter");
  await ui.notification("Choose another name").waitFor();
  expect(readFileSync(ui.path("pairs.jsonl"), "utf8")).toBe(dataset);
  await ui.click("Use this threshold");
  await ui.notification("builtin now uses the threshold").waitFor();
  const row = await ui.webview.locator("vscode-panel-view td").first().innerText();
  await ui.webview.getByTitle("Open this row").first().click();
  await ui.textOf(".place > span:first-child").toBe(`Row ${row}`);
});

it("evaluates pairs", async () => {
  await runOn("pairs.jsonl", "Evaluate");
  await ui.textOf("tbody tr").toMatch(/^builtin 100\.0/);
  await ui.inspect("pair evaluation");
});

it("plots best-of-N from recorded scores, and exports the winners", async () => {
  await runOn("pool.jsonl", "Best-of-N");
  await ui.pick("theirs");
  await ui.pick("Minimum");
  await ui.textOf(".charts tbody tr:last-child").toMatch(/^4 100\.0/);
  await ui.inspect("best-of-n");
  await ui.click("Export the winners");
  await ui.answer("Save As");
  await expect
    .poll(() => ui.rows("pool.winners.jsonl").map(({ messages }) => messages[1].content))
    .toEqual(Array(4).fill("So \\boxed{1}."));
});

it("trains from labels, and writes a bundle", async () => {
  await runOn("solutions.jsonl", "Train from Labels");
  await ui.pick("Go on");
  await ui.answer("A name for the new model");
  await ui.textOf("tbody th").toContain("builtin | solutions-prm");
  await ui.inspect("training");
  await runOn("solutions.jsonl", "Create Training Bundle");
  await ui.pick("a process reward model");
  await ui.answer("A new folder for the bundle");
  await ui.notification("to train on").waitFor();
  expect(existsSync(ui.path("solutions-prm-bundle/README.md"))).toBe(true);
});

it("adds a PRM from a folder, rates with it, and recovers when it is damaged", async () => {
  await runOn("bake-sale.md", "Add Model");
  await ui.page.getByText("Long traces").waitFor();
  await ui.picture("add model");
  await ui.page.keyboard.type("A folder on");
  await ui.pick("A folder on this machine");
  await ui.answer("Add Model", join(import.meta.dirname, "..", "fixtures", "models", "qwen-prm"));
  await ui.pick("fp32");
  await ui.statusBar.getByText("qwen-prm · CPU").waitFor();
  await expect.poll(() => ui.inlineNotes()).toHaveLength(6);

  writeFileSync(ui.path("../home/models/qwen-prm/network.json"), "damaged");
  await ui.command("Misstep: Restart Engine");
  await ui.statusBar.getByText("Not rated").click();
  await ui.textOf(".notice.error").toMatch(/qwen-prm/);
  await ui.textOf(".finding").toContain("340 + 68 is 408");
  await ui.inspect("damaged model");
  await ui.click("Choose a model");
  await ui.pick("small and instant");
  await ui.statusBar.getByText("builtin · CPU").waitFor();
});

it("stops offering a model that did not prove better, once it is in use", async () => {
  await runOn("few.jsonl", "Train from Labels");
  await ui.pick("Go on");
  await ui.pick("small and instant");
  await ui.answer("A name for the new model");
  await ui.click("Use it anyway");
  await ui.notification("few-prm now rates steps").waitFor();
  await ui.textOf(".notice.warning").toMatch(/It now rates steps\.$/);
});
