import { describe, expect, it } from "vitest";
import { LAYOUTS } from "../../../src/models/families";
import type { PromptTokenizer } from "../../../src/models/text/prompt-tokenizer";
import type { Turn } from "../../../src/solution/types";

/** A token for each character, so that the input can be read back. */
const tokenizer: PromptTokenizer = {
  bos: "",
  addsBos: false,
  asText: (text) => text.replaceAll("<tag>", "(tag)"),
  encode: (text) => [...text].map((character) => character.codePointAt(0)!),
  renderChat: (messages) => messages.map(({ role, content }) => `[${role}]${content}`).join(""),
};

async function inputOf(family: string, ...earlier: Turn[]) {
  const problem = "Are you sure?";
  const conversation =
    earlier.length > 0 ? [...earlier, { role: "user" as const, content: problem }] : undefined;
  const pieces = [];
  for await (const ids of LAYOUTS[family as "qwen"].layOut(
    { problem, conversation, steps: ["Yes.", "4"] },
    tokenizer,
  ))
    pieces.push(String.fromCodePoint(...ids));
  expect(pieces).toHaveLength(family === "outcome" ? 1 : 2);
  return pieces.join("");
}

const CHATS = ["qwen", "rlhflow", "reasonflux", "dreamprm", "qwen-vl", "outcome"];
const chat: Turn[] = [
  { role: "user", content: "2 + 2? <tag>" },
  { role: "assistant", content: "4" },
];
const system = (content: string): Turn => ({ role: "system", content });

describe.each(Object.keys(LAYOUTS))("a %s PRM", (family) => {
  it("sees the earlier turns, as text", async () => {
    expect(await inputOf(family, ...chat)).toContain(
      CHATS.includes(family)
        ? `[user]2 + 2? (tag)[assistant]4[user]${family === "qwen-vl" ? "### Question:\n" : ""}Are you sure?`
        : "User: 2 + 2? (tag)\n\nAssistant: 4\n\nAre you sure?",
    );
  });

  it("reads a system turn before the problem, unless it is a stock one", async () => {
    const alone = await inputOf(family);
    expect(await inputOf(family, system("Count in base 3."))).toBe(
      alone.replaceAll("Are you sure?", "Count in base 3.\n\nAre you sure?"),
    );
    for (const stock of [
      "You are Qwen, created by Alibaba Cloud. You are a helpful assistant.",
      "Please reason step by step, and put your final answer within \\boxed{}.",
      "",
    ])
      expect(await inputOf(family, system(stock))).toBe(alone);
  });
});
