import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Driver } from "./editor/driver";
import { findEditor } from "./editor/find-editor";
import { createProfile } from "./editor/profile";
import { HOST } from "./lib/bundle";
import { ROOT } from "./lib/processes";
import { makeVsix } from "./lib/vsix";
import { dataFolder, readRows } from "./train-builtin/public-data";

// The README's pictures: the installed .vsix on public data whose licence allows it, with the built-in model.
const data = dataFolder();
if (!data) process.exit(1);
const profile = createProfile({
  settings: {
    "workbench.colorTheme": "Dark Modern",
    "breadcrumbs.enabled": false,
    "editor.occurrencesHighlight": "off",
  },
});

function writeRows(name: string, rows: object[]): void {
  writeFileSync(join(profile.workspace, name), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
}
const traces = readRows<{ problem: { problem: string; gt_answer: string }; chunks: { chunk: string }[] }>(
  join(data, "traces", "thought-anchors.jsonl.gz"),
);
writeRows(
  "traces.jsonl",
  traces.map(({ problem, chunks }) => ({
    problem: problem.problem,
    gold: problem.gt_answer,
    steps: chunks.map(({ chunk }) => chunk),
  })),
);
writeRows("pools.jsonl", readRows<object>(join(data, "eval", "pools", "math500.jsonl.gz")).slice(0, 14));
writeRows("airline.jsonl", readRows<object>(join(data, "agents", "tau-bench-airline.jsonl.gz")));
cpSync(join(ROOT, "media", "examples", "bake-sale.md"), join(profile.workspace, "bake-sale.md"));
cpSync(join(data, "runs", "trl-two-rewards"), join(profile.workspace, "grpo"), { recursive: true });

const editor = await findEditor();
editor.install(await makeVsix(HOST, profile.root), profile);
const window = await editor.open(profile);
const ui = await new Driver(window.page).ready();

async function openRow(name: string, row: number): Promise<void> {
  await ui.openFile(name);
  await ui.command("Misstep: Score Dataset");
  await ui.webview.getByText(/all (?:scored|checked)/).waitFor({ timeout: 300_000 });
  await ui.command("View: Close Other Editors in Group");
  await ui.webview.locator(".query .search").click();
  await ui.page.keyboard.type(`#${row}\n`);
  await ui.webview.getByLabel(`Row ${row}`, { exact: true }).waitFor();
}

async function picture(name: string, atTop?: string): Promise<void> {
  await ui.command("View: Toggle Primary Side Bar Visibility");
  await ui.command("Notifications: Clear All Notifications");
  if (atTop) {
    await ui.webview.locator(atTop).evaluate((part) => {
      const scroller = part.closest(".scroller")!;
      scroller.scrollTop += part.getBoundingClientRect().top - scroller.getBoundingClientRect().top;
    });
  }
  await ui.page.mouse.move(0, 0);
  await ui.page.waitForTimeout(2000);
  await ui.page.screenshot({ path: join(ROOT, "media", "pictures", `${name}.png`) });
  await ui.command("View: Toggle Primary Side Bar Visibility");
  await ui.command("View: Close All Editors");
}

try {
  await openRow("traces.jsonl", 11);
  await picture("trace");

  await openRow("airline.jsonl", 4);
  await ui.webview.locator(".map-sections .kind-failed").first().click();
  await picture("agent");

  await ui.openFile("bake-sale.md");
  await ui.command("Misstep: Show Steps Panel");
  await ui.webview.getByText("Step 3 is proved wrong").click();
  await picture("solution");

  await ui.page.getByRole("treeitem", { name: /^grpo\b/ }).click({ button: "right" });
  await ui.page.getByRole("menuitem", { name: "Report on a Run" }).click({ delay: 300 });
  await ui.webview.locator(".statements.warning").waitFor();
  await picture("run");

  await ui.setTheme("Light Modern");
  await openRow("pools.jsonl", 5);
  await ui.webview.getByRole("button", { name: "Side by side", exact: true }).click();
  await picture("group", ".stretch:has(.level-proved)");
} finally {
  await window.close();
  rmSync(profile.root, { recursive: true, force: true, maxRetries: 5 });
}
