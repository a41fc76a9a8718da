import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, inject, it } from "vitest";
import { startChatServer } from "../unit/helpers/chat-server";
import { jsonl, removeScratch, scratchDir } from "../unit/helpers/files";
import { FAR_HOST, noFarHost, startProxy } from "../unit/helpers/proxy";
import { useWindow } from "./helpers/window";

const solution = (problem: string, ...steps: string[]) =>
  `# Problem\n\n${problem}\n\n# Solution\n\n${steps.map((step, at) => `Step ${at + 1}: ${step}`).join("\n\n")}\n`;
const row = (at: number, second: string) => ({
  problem: `What is ${at} + 5?`,
  steps: ["We add.", second, "That is all."],
});

const proxy = await startProxy();
// Hooks run last to first, so the window is closed before its extensions are removed.
afterAll(removeScratch);
afterAll(proxy.close);

const ui = useWindow(async () => {
  // A folder of its own, since the other windows must have no models.
  const [installed, extensions] = [inject("extensions"), scratchDir()];
  for (const name of readdirSync(installed).filter((each) => each.includes("misstep")))
    cpSync(join(installed, name), join(extensions, name), { recursive: true });
  cpSync(join(import.meta.dirname, "helpers", "provider"), join(extensions, "tests.provider-0.0.0"), {
    recursive: true,
  });
  return {
    extensions,
    settings: { "http.proxy": proxy.url, "misstep.solutionFiles": ["**/*.md"] },
    files: {
      "refused.md": solution("The consent is refused.", "One.", "Two."),
      "spent.md": solution("The quota is spent.", "One.", "Two."),
      "silent.md": solution("It never answers.", "One.", "Two."),
      "long.md": solution(
        "Go on.",
        ...Array.from({ length: 12 }, (_, at) => (at === 9 ? "oops" : "And so on. ".repeat(80))),
      ),
      "huge.md": solution("Read this. ".repeat(900), "One.", "Two."),
      "fresh.md": solution("What is 2 + 2?", "We add.", "It is oops.", "Done."),
      "rows.jsonl": jsonl([
        row(1, "1 + 5 = 6"),
        row(2, "2 + 5 = 8"),
        row(3, "oops, it is nine"),
        row(4, "4 + 5 = 9"),
      ]),
    },
  };
});

const requests = () => ui.rows("../requests.jsonl");
async function runOn(name: string, command: string) {
  await ui.openFile(name);
  await ui.command(`Misstep: ${command}`);
}

it("offers the editor's models at the first Explain, and explains at the second click", async () => {
  await runOn("bake-sale.md", "Show Steps Panel");
  await ui.click("Explain");
  await ui.page.getByText("the text leaves this machine").waitFor();
  await ui.picture("first explain");
  expect(requests()).toEqual([]);
  await ui.pick("Wise One");
  await ui.textOf(".verdict").toMatch(/^The first error is in step 3\. \d+ tokens in, \d+ out$/);
  expect(requests()).toMatchObject([{ roles: [1], prompt: expect.stringContaining("You check a solution") }]);
  await ui.inspect("editor model");
});

it.each([
  ["refused.md", "not allowed to use Wise One"],
  ["spent.md", "takes no more requests for now: You've reached"],
  ["huge.md", "Wise One takes 2,000 tokens"],
])("says why %s is not explained", async (name, words) => {
  await runOn(name, "Explain Solution");
  await ui.textOf(".judge .notice").toContain(words);
});

it("takes a long solution by section, and stops when told to", async () => {
  await runOn("long.md", "Explain Solution");
  await ui.textOf(".judge").toMatch(/first error is in step 10.*judged in \d sections/);
  await ui.picture("sections");
  await ui.command("View: Close All Editors");
  await runOn("silent.md", "Explain Solution");
  await expect.poll(() => requests().at(-1).prompt).toContain("never answers");
  await ui.click("Stop");
  await expect.poll(() => requests().at(-1)).toEqual({ cancelled: true });
  await ui.textOf(".judge .notice").toBe("Stopped.");
});

it("rates with the judge when asked to, and never on opening or typing", async () => {
  const before = requests().length;
  await runOn("fresh.md", "Choose Model");
  await ui.pick("The judge");
  await ui.notification("The judge rates when you ask").waitFor();
  await ui.command("Misstep: Show Steps Panel");
  await ui.textOf(".facts").toContain("builtin");
  await ui.picture("judge awaits");
  expect(requests()).toHaveLength(before);
  await ui.click("Rate with the judge");
  await expect
    .poll(() => ui.inlineNotes())
    .toEqual(["correct", expect.stringMatching(/^incorrect/), "not rated"]);
  await ui.inspect("judge rates");
  await ui.page.locator(".view-line", { hasText: "Done." }).click();
  await ui.page.keyboard.type(" Yes");
  await ui.textOf(".facts").toContain("builtin");
  expect(requests()).toHaveLength(before + 1);
  await ui.command("File: Revert File");
});

it("says how many requests a dataset takes, labels it, and has the disputed row reviewed first", async () => {
  const before = requests().length;
  await runOn("rows.jsonl", "Score Dataset");
  await ui.page.getByText("4 requests to stand-in/wise").waitFor();
  await ui.picture("requests");
  expect(requests()).toHaveLength(before);
  await ui.page.getByRole("button", { name: "Run", exact: true }).click();
  await ui.textOf(".toolbar .facts").toContain("all scored by Wise One");
  await ui.command("Misstep: Judge Dataset");
  await ui.pick("Label the dataset");
  await ui.page.getByRole("button", { name: "Run", exact: true }).click();
  await ui.notification("It labelled 4 solutions").getByText("Review Its Labels").click();
  expect(requests()).toHaveLength(before + 4);
  // The judge passes the row in which an exact check finds 2 + 5 = 8.
  await ui.textOf(".place > span:first-child").toBe("Row 2");
  await ui.textOf(".review").toContain("Wise One labelled every step good");
  await ui.inspect("review");
  await ui.webview.locator(".step").nth(1).click();
  await ui.page.keyboard.press("f");
  await ui.textOf(".toolbar .facts").toContain("judge agrees on 0 of 1");
  for (let left = 3; left > 0; left--) await ui.page.keyboard.press("y");
  await ui.textOf(".toolbar .facts").toContain("judge agrees on 3 of 4 (75%)");
  await ui.picture("reviewed");
});

it("has the editor's model write a better step", async () => {
  await runOn("bake-sale.md", "Choose Model");
  await ui.pick("small and instant");
  await ui.command("Misstep: Go to First Error");
  await ui.command("Misstep: Suggest a Better Step");
  await ui.textOf(".steps").toContain("408 muffins");
});

it("says so when the model is gone", async () => {
  writeFileSync(ui.path("../signed-out"), "");
  await runOn("refused.md", "Explain Solution");
  await ui.textOf(".judge .notice").toContain("VS Code has no model stand-in/wise now");
  rmSync(ui.path("../signed-out"));
});

it.skipIf(noFarHost)("reaches a server through VS Code's http.proxy", async () => {
  const server = await startChatServer({ host: FAR_HOST, reply: () => "<answer>[[none]]</answer>" });
  await runOn("fresh.md", "Set Up a Judge");
  await ui.page.getByText("A hosted API").waitFor();
  await ui.picture("set up a judge");
  await ui.pick("A server");
  await ui.answer("The server's URL", server.url);
  await ui.answer("The API key", "");
  await expect.poll(() => proxy.seen).toContain(`GET ${server.url}/v1/models`);
  const settingsIn = (scope: string) => readFileSync(ui.path(`../user-data/${scope}/settings.json`), "utf8");
  await expect.poll(() => settingsIn("User") + settingsIn("Machine")).toContain(server.url);
  await ui.command("Misstep: Explain Solution");
  await ui.textOf(".verdict").toContain("The solution is correct");
  expect(proxy.seen).toContain(`POST ${server.url}/v1/chat/completions`);
  await server.close();
});
