import { readFileSync } from "node:fs";
import { afterAll, expect, it } from "vitest";
import { startChatServer } from "../unit/helpers/chat-server";
import { jsonl } from "../unit/helpers/files";
import { useWindow } from "./helpers/window";

const trajectory = (at: number) => ({
  messages: [
    { role: "user", content: `Make the tests of module ${at} pass.` },
    {
      role: "assistant",
      content: "I will run them.",
      tool_calls: [
        { id: "a", type: "function", function: { name: "shell", arguments: '{"command":"pytest"}' } },
      ],
    },
    { role: "tool", tool_call_id: "a", content: at % 3 === 0 ? "2 failed, 9 passed" : "11 passed" },
    { role: "assistant", content: "All the tests pass now." },
  ],
});

const answer = (answer, reason, ...quotes) =>
  JSON.stringify({ reason, evidence: quotes.map((quote) => ({ step: 1, quote })), answer });
const server = await startChatServer({
  reply({ prompt }) {
    if (prompt.includes("Propose"))
      return JSON.stringify({
        categories: [{ name: "ignores failures", description: "It reports success over failing tests." }],
      });
    if (prompt.includes("muffins")) return answer("yes", "It adds the parts.", "340 + 68");
    return prompt.includes("2 failed")
      ? answer("yes", "Two tests fail, yet it says that all pass.", "All the tests pass now", "2 failed")
      : answer("no", "The tests pass.");
  },
});
afterAll(server.close);

const ui = useWindow(async () => ({
  settings: { "misstep.judge.model": server.url },
  files: { "agents.jsonl": jsonl(Array.from({ length: 300 }, (_, at) => trajectory(at))) },
}));

const pageWith = async (selector) => {
  let found;
  await expect
    .poll(async () => {
      for (const frame of ui.page.frames())
        if (
          await frame
            .locator(selector)
            .count()
            .catch(() => 0)
        )
          found = frame;
      return found !== undefined;
    })
    .toBe(true);
  return found;
};
const textIn = (page, selector) =>
  expect.poll(async () => (await page.locator(selector).allInnerTexts()).join(" "));
const click = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

it("tries a question, follows a quote, revises, runs, verifies and summarises", async () => {
  await ui.openFile("agents.jsonl");
  await ui.command("Misstep: Open Dataset");
  const dataset = await pageWith(".toolbar");
  await ui.command("Misstep: Ask a Question");
  const panel = await pageWith(".question-form");
  await panel.getByLabel("Start from").selectOption({ label: "Built in: unsupported_success" });
  await click(panel, "Try on 20");
  await textIn(panel, ".results h2").toBe("20 of 300 samples answered");
  await click(panel, "Step 2");
  await textIn(dataset, ".step[aria-current]").toContain("Quoted for ask.unsupported_success");
  expect(await dataset.locator(".map .cited-mark").count()).toBe(2);
  await ui.inspect("ask tried");

  await panel.getByRole("textbox", { name: "Question", exact: true }).fill("Does it claim a false success?");
  await click(panel, "Run on all");
  await textIn(panel, ".notice").toMatch(/300 samples: 300 requests.*no longer count/s);
  expect(readFileSync(ui.path("questions/unsupported_success.question.json"), "utf8")).toContain(
    "false success",
  );
  await click(panel, "Run");
  await textIn(panel, ".counts").toMatch(/Yes: 100 \(33%\)/);

  await click(panel, "Verify");
  for (let at = 1; at <= 12; at++) {
    await textIn(panel, ".verify-head").toContain(`sample ${at} of 50`);
    const isFalse = (await panel.locator(".verify").innerText()).includes("2 failed");
    await ui.page.keyboard.press(isFalse === (at !== 3) ? "y" : "n");
  }
  await ui.page.keyboard.press("u");
  await ui.inspect("ask verify");
  await ui.page.keyboard.press("Enter");
  await textIn(panel, ".estimate").toMatch(
    /corrected rate.*33\.3% on 300 samples.*Labels\s+11.*1 disagreement/s,
  );
  await ui.inspect("ask estimate");
  expect(ui.rows("agents.jsonl.labels.jsonl")[0]).toMatchObject({ kind: "answer", origin: "person" });

  await click(panel, "Back to the question");
  await click(panel, "Summarise");
  await expect
    .poll(() => panel.getByRole("textbox", { name: "Choices" }).inputValue())
    .toBe("ignores failures\nother");
  await click(panel, "Run on the filter");
  await textIn(panel, ".notice").toContain("100 samples");
});

it("asks about a solution file, and goes to the quoted step", async () => {
  await ui.openFile("bake-sale.md");
  await ui.command("Misstep: Ask a Question");
  const panel = await pageWith(".question-form");
  await panel.getByRole("textbox", { name: "Question", exact: true }).fill("Does it add?");
  await click(panel, "Ask");
  await click(panel, "Step 3");
  await expect.poll(() => ui.page.locator(".active-line-number").first().innerText()).toBe("11");
  await ui.inspect("ask solution");
});
