import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { importModel } from "../../src/models/import/import-model";
import { jsonl, scratchDir } from "../unit/helpers/files";
import { useWindow } from "./helpers/window";

const fixture = (...parts: string[]) => join(import.meta.dirname, "../fixtures/vision", ...parts);
const steps = ["The triangle has 3 corners.", "So the answer is 3."];

const ui = useWindow(async () => {
  const model = join(scratchDir(), "seeing-prm");
  await importModel({ source: fixture("qwen3-5-prm"), out: model }, {});
  return {
    settings: { "misstep.device": "cpu", "misstep.model": model },
    files: {
      "photo.jpg": readFileSync(fixture("pictures/photo.jpg")),
      "figure.md": `Problem: How many corners? ![a triangle](photo.jpg)\n\n${steps.map((step, at) => `Step ${at + 1}: ${step}`).join("\n\n")}\n`,
      "rows.jsonl": jsonl(
        ["Three.", "It has 3 corners.", "None at all."].map((last) => ({
          problem: "How many corners?",
          steps: [steps[0], last],
        })),
      ),
    },
  };
});

it("rates a solution against its picture", async () => {
  await ui.openFile("figure.md");
  await ui.statusBar.getByText("seeing-prm · CPU").waitFor();
  await ui.statusBar.getByText("Step 1 may be wrong").waitFor();
});

it("recommends a model for each kind of work, and keeps the others under More", async () => {
  await ui.command("Misstep: Add Model");
  await ui.page.getByText("Long traces").waitFor();
  expect(await ui.page.getByText("math-shepherd-mistral").count()).toBe(0);
  await ui.picture("recommended models");
  await ui.pick("More…");
  await ui.page.getByText("Qwen2.5-Math-7B-Instruct-PRM").waitFor();
  await ui.picture("more models");
  await ui.pick("Qwen/Qwen2.5-Math-PRM-7B");
  await ui.page
    .getByText(/About [\d.]+ GB of memory/)
    .first()
    .waitFor();
  await ui.picture("what fits");
});

it("orders a dataset by an outcome reward model", async () => {
  await ui.command("Misstep: Add Model");
  await ui.page.getByText("Long traces").waitFor();
  await ui.page.keyboard.type("A folder on");
  await ui.pick("A folder on this machine");
  await ui.answer("Add Model", fixture("outcome"));
  await ui.pick("fp32");
  await ui.notification("scores whole responses").waitFor();

  await ui.openFile("rows.jsonl");
  await ui.command("Misstep: Score Dataset");
  await ui.textOf(".summary h2").toContain("The whole response scores");
  const [worst] = ui.rows("rows.jsonl.outcome.scores.jsonl").sort((a, b) => a.score - b.score);
  await ui.textOf(".place > span:first-child").toBe(`Row ${worst.row + 1}`);
  await ui.inspect("an outcome reward model");
});
