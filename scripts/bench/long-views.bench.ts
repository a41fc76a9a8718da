import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import { quantile } from "../../src/support/numbers";
import { Driver } from "../editor/driver";
import { findEditor } from "../editor/find-editor";
import { createProfile } from "../editor/profile";
import { HOST } from "../lib/bundle";
import { makeVsix } from "../lib/vsix";
import { processBench } from "./models/solutions";

// Opening and scrolling a trace of 2,000 steps and a run with 10 MB of results, in a real editor.
const [STEPS, MOVES, RESULT_CHARACTERS, ROUNDS] = [2000, 200, 50_000, 3];

const solutions = processBench();
const sentences = solutions.flatMap(({ steps }) => steps).filter((step) => step.length < 300);
const traceOf = (round: number): object => ({
  problem: solutions[round].problem,
  steps: Array.from({ length: STEPS }, (_, at) => sentences[(at + round * 500) % sentences.length]),
});
const runOf = (round: number): object => ({
  messages: [
    { role: "user", content: `Read every log of day ${round}.` },
    ...Array.from({ length: MOVES }, (_, at) => [
      {
        role: "assistant",
        content: sentences[at],
        tool_calls: [{ id: `c${at}`, function: { name: "bash", arguments: `{"command": "cat ${at}.log"}` } }],
      },
      { role: "tool", tool_call_id: `c${at}`, content: "".padEnd(RESULT_CHARACTERS, `${at} is in order\n`) },
    ]).flat(),
  ],
});

/** In the page: from a click on a row until its map has been drawn. Then it unfolds all, and scrolls through. */
const measuring = (row: number): string => `(async () => {
  const frame = () => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
  const start = performance.now();
  document.querySelector("#row-${row}").click();
  while (!document.querySelector('[aria-label="Row ${row + 1}"] .map')) await frame();
  await frame();
  const opened = performance.now() - start;
  while (document.querySelector(".summary h2").textContent.includes("Rating")) await frame();
  const rated = performance.now() - start;
  await new Promise((resume) => setTimeout(resume, 500));
  const unfolding = performance.now();
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "w", bubbles: true }));
  for (let turn = 0; turn < 3; turn++) await frame();
  const unfolded = performance.now() - unfolding;
  let longest = 0;
  const observer = new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) longest = Math.max(longest, duration);
  });
  observer.observe({ type: "longtask" });
  const scroller = document.querySelector(".scroller.solution");
  for (let turn = 0; turn < 200; turn++) {
    scroller.scrollTop += turn % 50 === 49 ? scroller.scrollHeight / 5 : 120;
    await frame();
  }
  observer.disconnect();
  return { opened, rated, unfolded, longest, scrolled: scroller.scrollTop };
})()`;

const editor = await findEditor();
const profile = createProfile();
editor.install(await makeVsix(HOST, profile.root), profile);
// Rows are opened from the last, so that none has been made ready as the next.
const short = { problem: "What is 1 + 1?", steps: ["1 + 1 = 2"] };
const files = {
  "traces.jsonl": [short, short, ...Array.from({ length: ROUNDS }, (_, round) => traceOf(round))],
  "runs.jsonl": [short, short, ...Array.from({ length: ROUNDS }, (_, round) => runOf(round))],
};
for (const [name, rows] of Object.entries(files))
  writeFileSync(join(profile.workspace, name), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));

const table = [
  [
    `In ${editor.name}, ms`,
    "Opens, median",
    "Opens, worst",
    "Checked",
    "Unfolds",
    "Longest block while scrolling",
  ],
];
const window = await editor.open(profile);
try {
  const ui = await new Driver(window.page).ready();
  for (const name of Object.keys(files)) {
    await ui.openFile(name);
    await ui.command("Misstep: Open Dataset");
    await ui.webview.locator(`#row-${ROUNDS + 1}`).waitFor();
    await ui.webview.locator(".step .score").first().waitFor();
    await ui.webview.getByText("Reading rows").waitFor({ state: "hidden" });
    const frame = (await (await ui.webview.locator("body").elementHandle())!.ownerFrame())!;
    const rounds: Record<"opened" | "rated" | "unfolded" | "longest" | "scrolled", number>[] = [];
    for (let row = ROUNDS + 1; row > 1; row--) rounds.push(await frame.evaluate(measuring(row)));
    if (rounds.some(({ scrolled }) => scrolled < 20_000)) throw new Error("The view did not scroll.");
    const longest = Math.max(...rounds.map((each) => each.longest));
    const times = rounds.map(({ opened }) => opened);
    table.push([
      name === "runs.jsonl" ? `${MOVES} steps with 10 MB of results` : `A trace of ${STEPS} steps`,
      ...[0.5, 1].map((share) => quantile(times, share).toFixed(0)),
      ...(["rated", "unfolded"] as const).map((key) =>
        quantile(
          rounds.map((each) => each[key]),
          0.5,
        ).toFixed(0),
      ),
      longest > 0 ? longest.toFixed(0) : "under 50",
    ]);
    await ui.command("View: Close All Editors");
  }
} finally {
  await window.close();
  rmSync(profile.root, { recursive: true, force: true, maxRetries: 5 });
}
printTable(table);
