import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import { LOG_VERSION } from "../../src/labels/entries";
import { quantile } from "../../src/support/numbers";
import { Driver } from "../editor/driver";
import { findEditor } from "../editor/find-editor";
import { runInside } from "../editor/inside";
import { createProfile } from "../editor/profile";
import { HOST } from "../lib/bundle";
import { makeVsix } from "../lib/vsix";
import type { HostFigures } from "./editor/first-ratings";
import { endlessRows, writeLargeFile } from "./editor/large-file";
import { processBench } from "./models/solutions";

const WINDOWS = 3;
const LABELS = 100_000;
const KEY_PRESSES = 60;

const solutions = processBench();
const editor = await findEditor();
const profile = createProfile();
const inWorkspace = (name: string): string => join(profile.workspace, name);
editor.install(await makeVsix(HOST, profile.root), profile);

// VS Code's own input boxes can count as a plain-text file, and would start Misstep before it can be timed.
const installed = readdirSync(profile.extensions).find((name) => name.startsWith("misstep"))!;
const manifest = join(profile.extensions, installed, "package.json");
writeFileSync(
  manifest,
  JSON.stringify({ ...JSON.parse(readFileSync(manifest, "utf8")), activationEvents: [] }),
);

async function hostFigures(): Promise<HostFigures[]> {
  const steps = solutions.flatMap((solution) => solution.steps);
  const document = (count: number): string =>
    `Problem: ${solutions[0].problem}\n\n${steps
      .slice(0, count)
      .map((step, at) => `Step ${at + 1}: ${step}`)
      .join("\n\n")}`;
  writeFileSync(inWorkspace("thirty.solution.txt"), document(30));
  writeFileSync(inWorkspace("trace.solution.txt"), document(2000).slice(0, 150_000));
  writeLargeFile(inWorkspace("rows.jsonl"), 2e6);
  const runs: HostFigures[] = [];
  for (let window = 0; window < WINDOWS; window++) {
    // In a workspace that it knows, VS Code would reopen the panel, and so start Misstep early.
    const workspace = `${profile.workspace}-${window}`;
    cpSync(profile.workspace, workspace, { recursive: true });
    await runInside(editor, join(import.meta.dirname, "editor", "first-ratings.ts"), {
      ...profile,
      workspace,
    });
    runs.push(JSON.parse(readFileSync(join(workspace, "figures.json"), "utf8")));
  }
  return runs;
}

function writeLog(path: string): void {
  const lines: string[] = [];
  const author = {
    version: LOG_VERSION,
    time: new Date(0).toISOString(),
    labeller: "earlier",
    origin: "person",
    kind: "step",
    label: 1,
  };
  for (const { problem, steps } of endlessRows()) {
    for (const at of steps.keys())
      lines.push(`${JSON.stringify({ ...author, problem, steps: steps.slice(0, at + 1) })}\n`);
    if (lines.length >= LABELS) return writeFileSync(path, lines.join(""));
  }
}

interface KeyTimes {
  next: number;
  saved: number;
  isNewRow: boolean;
}

/** In the page: from a key press until the cursor is on the next step, and until the label shows as saved. */
const TIME_A_KEY = `new Promise((resolve) => {
  const [step, times] = [document.querySelector(".step[aria-current]"), {}];
  const start = performance.now();
  const observer = new MutationObserver(() => {
    const now = document.querySelector(".step[aria-current]");
    times.isNewRow = !step.isConnected;
    if (now && now !== step) times.next ??= performance.now() - start;
    if (!step.isConnected || step.textContent.includes("you")) times.saved ??= performance.now() - start;
    if (times.next && times.saved) resolve(times), observer.disconnect();
  });
  observer.observe(document.body, { subtree: true, childList: true, attributes: true });
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "1", bubbles: true }));
})`;

async function keyFigures(): Promise<KeyTimes[]> {
  const rows = writeLargeFile(inWorkspace("labelled.jsonl"), 60e6);
  writeLog(inWorkspace("labelled.jsonl.labels.jsonl"));
  const window = await editor.open(profile);
  try {
    const ui = await new Driver(window.page).ready();
    await ui.openFile("labelled.jsonl");
    await ui.command("Misstep: Open Dataset");
    await ui.webview.getByText(`${rows.toLocaleString("en-US")} rows`).waitFor();
    await ui.webview.getByText("Reading rows").waitFor({ state: "hidden" });
    await ui.webview.locator(".step .score").first().waitFor();
    const frame = await (await ui.webview.locator("body").elementHandle())!.ownerFrame();
    const times = [];
    for (let press = 0; press < KEY_PRESSES; press++) {
      await ui.page.waitForTimeout(300);
      times.push(await frame!.evaluate<KeyTimes>(TIME_A_KEY));
    }
    return times;
  } finally {
    await window.close();
  }
}

const [runs, keys] = [await hostFigures(), await keyFigures()];
rmSync(profile.root, { recursive: true, force: true, maxRetries: 5 });
const row = <T>(name: string, items: T[], field: keyof T): string[] => {
  const values = items.map((item) => Number(item[field]));
  return [name, ...[0.5, 1].map((share) => quantile(values, share).toFixed(0))];
};
const [inRow, acrossRows] = [false, true].map((wanted) => keys.filter(({ isNewRow }) => isNewRow === wanted));
printTable([
  [`In ${editor.name}, ms`, "Median", "Worst"],
  row("Activation", runs, "activation"),
  row("First ratings of 30 steps, engine start included", runs, "firstRatings"),
  row("Longest block of the extension host by Misstep", runs, "ownBlock"),
  row("Longest delay of its event loop, from any cause", runs, "anyBlock"),
  row("Key press to the next step, 100,000 labels in the log", inRow, "next"),
  row("Key press to the label shown as saved", inRow, "saved"),
  row("Key press on a last step to the next row", acrossRows, "next"),
]);
