import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { LabelLog } from "../../../src/labels/log";
import { misstep } from "../helpers/cli";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";

async function bundle(recipe: string, rows: object[] | string, ...flags: string[]) {
  const out = scratchDir();
  const file = typeof rows === "string" ? rows : scratchFile("rows.jsonl", jsonl(rows));
  const result = await misstep("bundle", file, "--recipe", recipe, "--out", out, "--json", ...flags);
  const text = (name: string) => readFileSync(join(out, name), "utf8");
  const rowsIn = (name: string) =>
    text(name)
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { ...result, out, text, rowsIn };
}

const times = (amount: number, make: (at: number) => object) =>
  Array.from({ length: amount }, (_, at) => make(at));
const labelled = times(40, (at) => ({
  problem: `p${at % 20}`,
  steps: ["a", `b${at}`, "c", "d"],
  labels: [1, null, -1, null],
}));
const pairs = times(30, (at) => ({ prompt: `q${at}`, chosen: `good ${at}`, rejected: `poor ${at}` }));

describe("prm", () => {
  it("splits by problem, and keeps a gap in the labels a gap", async () => {
    const { out, rowsIn, lines } = await bundle("prm", labelled);
    expect(readdirSync(out).sort()).toEqual([
      "README.md",
      "bundle.json",
      "cluster.py",
      "data",
      "launch.py",
      "requirements.txt",
      "train.py",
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
    const card = scratchFile("card.json", JSON.stringify({ version: 1, domain_weights: { myAlgebra: 1.5 } }));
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
  it("holds good solutions, and a ROLL config of documented keys for the same data", async () => {
    const { rowsIn, text } = await bundle("sft", pairs);
    const [{ prompt, completion }] = rowsIn("data/train.jsonl");
    expect(completion).toEqual([{ role: "assistant", content: prompt[0].content.replace("q", "good ") }]);
    const config = parse(text("roll/sft_config.yaml"));
    expect(rowsIn("roll/train.jsonl")[0]).toEqual({
      [config.prompt_key]: prompt[0].content,
      [config.response_key]: completion[0].content,
    });
    const documented =
      "exp_name seed output_dir logging_dir track_with tracker_kwargs num_gpus_per_node save_steps logging_steps eval_steps resume_from_checkpoint sequence_length pretrain system_key prompt_key query_key response_key validation sft_train";
    expect(documented.split(" ")).toEqual(expect.arrayContaining(Object.keys(config)));
    expect(config.sft_train).toMatchObject({
      device_mapping: "list(range(0,1))",
      data_args: { file_name: "examples/roll/train.jsonl" },
    });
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
