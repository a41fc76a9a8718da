import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Driver } from "./editor/driver";
import { findEditor } from "./editor/find-editor";
import { createProfile } from "./editor/profile";
import { HOST } from "./lib/bundle";
import { ROOT } from "./lib/processes";
import { makeVsix } from "./lib/vsix";

// The README's pictures: the installed .vsix on the bundled examples, with the built-in model's real scores.
const profile = createProfile({
  settings: {
    "workbench.colorTheme": "Dark Modern",
    "breadcrumbs.enabled": false,
    "editor.occurrencesHighlight": "off",
  },
});
cpSync(join(ROOT, "media", "examples"), profile.workspace, { recursive: true });
const editor = await findEditor();
editor.install(await makeVsix(HOST, profile.root), profile);
const window = await editor.open(profile);
const ui = await new Driver(window.page).ready();

async function picture(name: string): Promise<void> {
  await ui.command("View: Toggle Primary Side Bar Visibility");
  await ui.command("Notifications: Clear All Notifications");
  await ui.page.mouse.move(0, 0);
  await ui.page.waitForTimeout(2000);
  await ui.page.screenshot({ path: join(ROOT, "media", "pictures", `${name}.png`) });
  await ui.command("View: Toggle Primary Side Bar Visibility");
  await ui.command("View: Close All Editors");
}

try {
  await ui.openFile("bake-sale.md");
  await ui.command("Misstep: Show Steps Panel");
  await ui.webview.getByText("Step 3 is proved wrong").click();
  await picture("solution");

  await ui.openFile("solutions.jsonl");
  await ui.command("Misstep: Score Dataset");
  await ui.webview.getByText("all scored").waitFor();
  for (let row = 1; row <= 3; row++) {
    await ui.webview.getByRole("button", { name: "accept model" }).click();
    await ui.webview.getByText(`${row} labelled`).waitFor();
  }
  await ui.setTheme("Light Modern");
  await picture("dataset");

  await ui.setTheme("Dark Modern");
  await ui.openFile("solutions.jsonl");
  await ui.command("Misstep: Evaluate");
  await ui.webview.getByText("Calibration").first().waitFor();
  await picture("evaluation");
} finally {
  await window.close();
  rmSync(profile.root, { recursive: true, force: true, maxRetries: 5 });
}
