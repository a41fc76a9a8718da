import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, it } from "vitest";
import { prepareJudge } from "../../../src/judge/judge";
import { pairMessages } from "../../../src/judge/show";
import { misstep } from "../helpers/cli";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";
import { copyOf, imported, languageModelFor } from "../models/fixtures";
import { bundle, labelled, pairs } from "./make";

const one = pairs.slice(0, 1);
const asking = () => ["--style", "distilled", "--rubric", scratchFile("rubric.txt", "Brevity above all.")];
const inOrder = (rows: any[]) => rows.find(({ winner }) => winner === "model_a").context_messages;
const teacher = () =>
  scriptedServer({
    reply: ({ prompt }) =>
      `<answer>[[${prompt.indexOf("good 0") < prompt.indexOf("poor 0") ? "A" : "B"}]]</answer>`,
  });

it("grpo asks in the style and by the rubric that were given, and records them", async () => {
  const { rowsIn, manifest } = await bundle("grpo", one, ...asking());
  expect(inOrder(rowsIn("data/train.jsonl"))).toEqual([
    { role: "user", content: expect.stringContaining("Brevity above all.") },
  ]);
  expect(manifest().judge_prompt).toMatchObject({ style: "distilled", rubric: "Brevity above all." });
});

it("grpo takes its prompt and its base from a bundle of traces that is yet to be trained", async () => {
  const traces = await bundle("sft", one, "--judge", (await teacher()).url, ...asking());
  for (const base of [traces.out, join(traces.out, "output", "model")]) {
    const { rowsIn, manifest, out, stderr } = await bundle("grpo", one, "--base", base);
    const asked = rowsIn("data/train.jsonl").map((row) => row.context_messages);
    expect(asked).toContainEqual(traces.rowsIn("data/train.jsonl")[0].prompt);
    expect(manifest().base).toMatch(/^\.\.\//);
    expect(resolve(out, manifest().base)).toBe(join(traces.out, "output", "model"));
    expect(stderr).not.toContain("another prompt");
  }
  expect((await bundle("grpo", one, "--base", traces.out, "--style", "rubric")).stderr).toContain(
    "another prompt",
  );
});

it("the imported judge is asked as it was trained, unless told otherwise", async () => {
  const { rowsIn, manifest } = await bundle("grpo", one, ...asking());
  const checkpoint = copyOf("qwen3");
  const note = { version: 1, judge_prompt: manifest().judge_prompt };
  writeFileSync(join(checkpoint, "misstep.json"), JSON.stringify(note));
  const model = await languageModelFor(await imported(checkpoint, { family: "language" }));
  const { prompts, rubric } = await prepareJudge(model);
  expect(pairMessages({ problem: "q0", a: "good 0", b: "poor 0" }, prompts.compare, rubric)).toEqual(
    inOrder(rowsIn("data/train.jsonl")),
  );
  expect(await prepareJudge(model, { style: "rubric" })).toMatchObject({ style: "rubric", rubric: "" });
  expect((await bundle("grpo", one, "--base", checkpoint)).manifest().judge_prompt).toEqual(
    note.judge_prompt,
  );

  writeFileSync(join(checkpoint, "misstep.json"), JSON.stringify({ ...note, version: 2 }));
  await expect(imported(checkpoint, { family: "language" })).rejects.toThrow("format version 2");
});

it.each([["rubric"], ["distilled"]])(
  "the README's flags ask a served %s judge in the same words",
  async (style) => {
    const { rowsIn, text, out } = await bundle("grpo", one, ...asking(), "--style", style);
    const flags = /localhost:8000 (--style.*)/.exec(text("README.md"))![1].split(" ");
    const { url, requests } = await teacher();
    const inBundle = flags.map((flag) => (flag.startsWith("prompt/") ? join(out, flag) : flag));
    await misstep("judge", scratchFile("pairs.jsonl", jsonl(one)), "--judge", url, ...inBundle);
    const { content } = inOrder(rowsIn("data/train.jsonl")).at(-1);
    expect(requests.some(({ prompt }) => prompt.includes(content))).toBe(true);
  },
);

it("says when a prompt can earn no reward, or plays no part", async () => {
  const prompt = scratchFile("prompt.txt", "Which is better? {{responses}}");
  expect((await bundle("grpo", one, "--prompt", prompt)).stderr).toContain("<answer>[[A]]</answer>");
  expect((await bundle("prm", labelled, ...asking())).stderr).toContain("trains no judge");
});

it("refuses a base that PyTorch cannot open", async () => {
  const own = scratchDir();
  writeFileSync(join(own, "misstep-model.json"), "{}");
  expect((await bundle("grpo", one, "--base", own)).stderr).toContain("Misstep's own models");
  expect((await bundle("grpo", one, "--base", scratchFile("a.gguf", ""))).stderr).toContain("is a file");
});
