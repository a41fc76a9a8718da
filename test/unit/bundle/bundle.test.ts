import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { LabelLog } from "../../../src/labels/log";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";
import { bundle, labelled, pairs } from "./make";

describe("prm", () => {
  it("splits by problem, and keeps a gap in the labels a gap", async () => {
    const { out, rowsIn, lines } = await bundle("prm", labelled);
    expect(readdirSync(out).sort()).toEqual([
      "README.md",
      "bundle.json",
      "data",
      "requirements.txt",
      "train.py",
      "training",
    ]);
    expect(lines()).toMatchObject([{ train_rows: 36, validation_rows: 4 }]);
    const [train, validation] = [rowsIn("data/train.jsonl"), rowsIn("data/validation.jsonl")];
    expect(train[0]).toMatchObject({
      completions: { length: 3 },
      labels: [true, null, false],
      domain: "rows.jsonl",
    });
    expect(train.filter(({ prompt }) => validation.some((held) => held.prompt === prompt))).toEqual([]);
  });

  it("takes the user's labels over the file's, and domain weights from a card", async () => {
    const file = scratchFile("rows.jsonl", jsonl([{ ...labelled[0], domain: "myAlgebra" }]));
    await (
      await LabelLog.open(file)
    ).labelSteps(labelled[0] as any, [{ step: 1, label: 0 }], { labeller: "me", origin: "person" });
    const json = JSON.stringify({ version: 1, domain_weights: { myAlgebra: 1.5 } });
    const card = scratchFile("card.json", Buffer.from(`\uFEFF${json}`, "utf16le"));
    const { rowsIn, text } = await bundle("prm", file, "--domain-weights", card, "--base", 'x"\ny');
    expect(rowsIn("data/train.jsonl")).toMatchObject([{ labels: [true, true, false] }]);
    expect(JSON.parse(text("bundle.json"))).toMatchObject({
      version: 1,
      base: 'x"\ny',
      domain_weights: { myAlgebra: 1.5 },
    });
  });
});

it.each([
  ["prm", [{ problem: "p", steps: ["a"], labels: [1] }], [], "no wrong one"],
  ["prm", pairs, [], "needs labelled steps"],
  ["grpo", labelled, [], "needs pairs"],
  ["sft", labelled, [], "needs good solutions"],
  ["sft", pairs, ["--domain-weights", "w.json"], "for the prm recipe"],
])("%s says what it needs, and writes nothing (%#)", async (recipe, rows, flags, message) => {
  const { code, stderr, out } = await bundle(recipe, rows, ...flags);
  expect([code, stderr, readdirSync(out)]).toEqual([2, expect.stringContaining(message), []]);
});

it("replaces no folder that holds something", async () => {
  const file = scratchFile("rows.jsonl", jsonl(labelled));
  expect((await misstep("bundle", file, "--recipe", "prm", "--out", join(file, ".."))).code).toBe(2);
  expect(existsSync(file)).toBe(true);
});

it("grpo shows each pair in both orders", async () => {
  const rows = (await bundle("grpo", pairs, "--validation", "0")).rowsIn("data/train.jsonl");
  expect(rows).toHaveLength(60);
  for (const {
    context_messages: [, { content }],
    winner,
  } of rows) {
    expect(winner).toBe(content.indexOf("good") < content.indexOf("poor") ? "model_a" : "model_b");
  }
});

describe("sft", () => {
  it("holds good solutions", async () => {
    const [{ prompt, completion }] = (await bundle("sft", pairs)).rowsIn("data/train.jsonl");
    expect(completion).toEqual([{ role: "assistant", content: prompt[0].content.replace("q", "good ") }]);
  });

  it("takes unlabelled solutions when told to, but none that is known to be wrong", async () => {
    const rows = [{}, { correct: false }, { labels: [-1] }].map((more, at) => ({
      problem: `p${at}`,
      steps: ["a"],
      ...more,
    }));
    expect((await bundle("sft", rows)).stderr).toContain("--trust-unlabelled");
    expect((await bundle("sft", rows, "--trust-unlabelled")).rowsIn("data/train.jsonl")).toMatchObject([
      { prompt: [{ content: "p0" }] },
    ]);
  });

  it("keeps right chains, has a second judge correct the rest, and drops what stays wrong", async () => {
    const answer = (prompt: string, isRight: boolean) =>
      `<answer>[[${prompt.indexOf("good") < prompt.indexOf("poor") === isRight ? "A" : "B"}]]</answer>`;
    const numberOf = (prompt: string) => Number(/q(\d+)/.exec(prompt)![1]);
    const first = await scriptedServer({
      reply: ({ prompt }) => `First try.\n${answer(prompt, numberOf(prompt) < 20)}`,
    });
    const second = await scriptedServer({
      reply: ({ prompt }) => `Second try.\n${answer(prompt, numberOf(prompt) < 27)}`,
    });
    const { lines, rowsIn } = await bundle(
      "sft",
      pairs,
      "--judge",
      first.url,
      "--corrector",
      second.url,
      "--validation",
      "0",
    );
    expect(lines()[0].traces).toEqual({ kept: 20, corrected: 7, dropped: 3 });
    for (const { prompt } of second.requests)
      expect(prompt).toMatch(
        new RegExp(`In truth, Chatbot ${answer(prompt, true)[10]} did better[^]*First try`),
      );
    const rows = rowsIn("data/train.jsonl");
    for (const { prompt, completion } of rows) {
      expect(prompt[1].content).not.toContain("In truth");
      expect(completion[0].content).toContain(answer(prompt[1].content, true));
    }
    expect(new Set(rows.map(({ completion }) => completion[0].content.slice(-12))).size).toBe(2);
  });

  it("makes traces of solutions too, matching the first error", async () => {
    const { url } = await scriptedServer({
      reply: ({ prompt }) =>
        `<answer>[[${/first mistake is in step (\d)/.exec(prompt)?.[1] ?? "1"}]]</answer>`,
    });
    const rows = [0, 1, -1].map((label) => ({ problem: `p${label}`, steps: ["a", "b"], label }));
    expect((await bundle("sft", rows, "--judge", url)).lines()[0].traces).toEqual({
      kept: 1,
      corrected: 1,
      dropped: 1,
    });
  });
});
