import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as library from "../../../src/library";
import { packagePath } from "../../../src/support/paths";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";

const problem = "What is 17 × 24?";
const ROWS = [408, 418].map((said) => ({
  problem,
  response: `17 × 24 = ${said}.\n\nSo \\boxed{${said}}.`,
  gold: "408",
}));
const node = (...args: string[]) =>
  execFileSync(process.execPath, args, { cwd: packagePath(), encoding: "utf8" });

it("exports these names, to import and to require", () => {
  const names = ["ask", "close", "grade", "judge", "openDataset", "query", "rate"];
  expect(Object.keys(library).sort()).toEqual(names);
  const code =
    'const all = require("misstep"); all.grade({ response: "#### 2", gold: 2 }).then((grade) => console.log(JSON.stringify([Object.keys(all).sort(), grade])))';
  expect(JSON.parse(node("--input-type=commonjs", "-e", code))).toEqual([
    names,
    { answer: "2", correct: true },
  ]);
});

it("runs its example", () => {
  expect(node("examples/library.mjs")).toMatch(/correct: true[^]*17 × 24 is 408, not 418[^]*answer: '418'/);
});

it("grades chat messages and an API's reply, and takes its word that a reply was truncated", async () => {
  const content = "So it may be \\boxed{408}, but let me check that in another way, since I";
  const reply = (finish_reason: string) => ({
    choices: [{ message: { role: "assistant", content }, finish_reason }],
  });
  expect(
    await library.grade({
      problem: [{ role: "user", content: problem }],
      response: [{ role: "assistant", content: "\\boxed{408}" }],
      gold: 408,
    }),
  ).toEqual({ answer: "408", correct: true });
  expect((await library.grade({ response: reply("length"), gold: "408" })).correct).toBe(false);
  expect((await library.grade({ response: content, gold: "408", truncated: true })).correct).toBe(false);
  expect(await library.grade({ response: "\\boxed{408}" })).toEqual({
    answer: "408",
    correct: null,
    reason: expect.stringContaining("no gold"),
  });
  await expect(library.grade({} as never)).rejects.toMatchObject({ name: "InputError" });
});

it("rates as score does", async () => {
  const [line] = (await misstep("score", scratchFile("rows.jsonl", jsonl([ROWS[1]])), "--json")).lines();
  expect(await library.rate(ROWS[1])).toMatchObject({
    score: line.score,
    firstError: line.first_error,
    correct: false,
    triage: true,
  });
  await library.close();
});

it("queries, judges and asks a file or rows from a generator alike", async () => {
  const { url } = await scriptedServer({
    reply: ({ prompt }) =>
      prompt.includes("Is it off?")
        ? JSON.stringify({
            reason: "Seen.",
            evidence: [{ step: 1, quote: "17 × 24" }],
            answer: prompt.includes("418") ? "yes" : "no",
          })
        : "<answer>[[none]]</answer>",
  });
  const path = scratchFile("rows.jsonl", jsonl(ROWS));
  for (const source of [path, ROWS.values()]) {
    const dataset = await library.openDataset(source);
    expect(dataset.rows).toBe(2);
    expect(await dataset.query({ where: "errors > 0" })).toEqual([{ row: 1, sample: 0 }]);
    expect(await dataset.judge({ judge: url, where: "correct" })).toMatchObject([
      { row: 0, verdict: "correct" },
    ]);
    expect(await dataset.ask("Is it off?", { judge: url, name: "off" })).toMatchObject([
      { value: false },
      { value: true },
    ]);
  }
  expect(await library.query(path, { where: "ask.off" })).toEqual([{ row: 1, sample: 0 }]);
});

it("gives the skill only commands that run", async () => {
  const lines = readFileSync(packagePath("skills", "misstep", "SKILL.md"), "utf8").match(/^misstep .*/gm)!;
  const { url } = await scriptedServer({ reply: () => '{"reason":"","evidence":[],"answer":"no"}' });
  const path = scratchFile(
    "rows.jsonl",
    jsonl(
      await library.query(fixturePath("runs", "trl-two-rewards"), {
        select: ["problem", "response", "gold", "reward", "train_step"],
      }),
    ),
  );
  for (const line of lines) {
    const words = line
      .match(/'[^']*'|"[^"]*"|\S+/g)!
      .slice(1)
      .map((word) => ({ PATH: path, URL: url })[word] ?? word.replace(/^['"]|['"]$/g, ""));
    expect((await misstep(...words)).code, line).toBe(0);
  }
});
