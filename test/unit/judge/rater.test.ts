import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, it } from "vitest";
import { countRequests } from "../../../src/operations/requests";
import type { ChatRequest, ChatScript } from "../helpers/chat-server";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";

const right = ["We add.", "It is five.", "So \\boxed{5}."];
const wrong = ["We add.", "It is six.", "So \\boxed{6}."];
const rows = (...all: object[]) => scratchFile("rows.jsonl", jsonl(all));
const both = () =>
  rows({ problem: "2 + 3?", steps: wrong, label: 1 }, { problem: "3 + 2?", steps: right, label: -1 });
const findsSix = ({ prompt }: ChatRequest) => ({
  text: `<answer>[[${prompt.includes("six") ? 2 : "none"}]]</answer>`,
  counted: true,
});

async function scored(script: ChatScript, ...flags: string[]) {
  const { url } = await scriptedServer(script);
  return (await misstep("score", both(), "--model", `judge:${url}`, "--json", ...flags)).lines();
}
const scoresOf = ({ steps }) => steps.map(({ score }) => score);

describe("a judge as the rater", () => {
  it("gives bare verdicts as verdicts, and nothing for the steps that it never reached", async () => {
    const [first, second] = await scored({ reply: findsSix });
    expect(first).toMatchObject({
      score: 0,
      first_error: 1,
      triage: false,
      steps: [
        { score: 1, verdict: "correct" },
        { score: 0, verdict: "incorrect" },
        { score: null, reason: "the judge stopped at the first error" },
      ],
    });
    expect(second).toMatchObject({ score: 1, first_error: null });
  });

  it("prints them as words, and what they took", async () => {
    const { url } = await scriptedServer({ reply: findsSix });
    const file = scratchFile("one.md", `Problem: 2 + 3?\n\n${wrong.join("\n\n")}`);
    const { stdout, stderr } = await misstep("score", file, "--model", `judge:${url}`);
    expect(stdout).toMatch(/1 {2}pass {2}We add[^]*✗ {3}2 {2}fail {2}It is six/);
    expect(stderr).toMatch(/scripted-\d+ used 100 tokens in and 10 out/);
  });

  it("gives probabilities where there are any, unless they go against what it wrote", async () => {
    const [first, second] = await scored({
      kind: "vllm",
      reply: findsSix,
      nextTokens: () => ({ "1": 0.2, "2": 0.6, none: 0.2 }),
    });
    expect(scoresOf(first)).toEqual([expect.closeTo(0.8), expect.closeTo(0.25), null]);
    expect(first.steps[1]).not.toHaveProperty("verdict");
    expect([second.first_error, second.steps[1]]).toMatchObject([null, { score: 1, verdict: "correct" }]);
  });

  it("gives ThinkPRM's yes against no to the whole solution", async () => {
    const reply = ({ prompt }: ChatRequest) =>
      prompt.includes("six")
        ? "\nStep 1: \\boxed{correct}\nStep 2: \\boxed{incorrect}</think>Is the solution correct? No"
        : "</think>Is the solution correct? Yes";
    const nextTokens = ({ prompt }: ChatRequest) =>
      prompt.includes("six") ? { " Yes": 0.1, " No": 0.9 } : { " Yes": 0.7, " No": 0.3 };
    const lines = await scored({ kind: "vllm", reply, nextTokens }, "--style", "thinkprm");
    expect(lines).toMatchObject([
      { score: expect.closeTo(0.1), first_error: 1 },
      { score: expect.closeTo(0.7), first_error: null },
    ]);
  });

  it("gives the share of its votes", async () => {
    const [first] = await scored(
      { reply: ({ seed }) => `<answer>[[${seed === 0 ? "none" : 2}]]</answer>` },
      "--votes",
      "4",
    );
    expect([scoresOf(first), first.first_error]).toEqual([[1, 0.25, 1], 1]);
  });

  it.each([
    ["I cannot tell.", "the judge gave no verdict"],
    [
      "<eval>\nStep 1: No. \\boxed{incorrect}</eval><answer>[[none]]</answer>",
      "the judge contradicts itself",
    ],
    [{ text: "<answer>[[2]]</answer>", finish: "length" }, "the judge ran out of tokens"],
  ])("scores nothing on %j", async (reply, reason) => {
    const [first] = await scored({ reply: () => reply });
    expect(first).toMatchObject({
      score: null,
      first_error: null,
      steps: Array(3).fill({ score: null, reason }),
    });
  });

  it("is shown the problem's picture, and says when it could not be", async () => {
    const { url, requests } = await scriptedServer({ reply: findsSix });
    const file = rows(
      ...["a.png", "gone.png"].map((image) => ({ problem: "Find x.", steps: right, images: [image] })),
    );
    scratchFile("a.png", "PNG", dirname(file));
    const lines = (await misstep("score", file, "--model", `judge:${url}`, "--json")).lines();
    expect(JSON.stringify(requests)).toContain(btoa("PNG"));
    expect(lines.map((line) => line.low_confidence)).toEqual([
      undefined,
      expect.stringContaining("did not see"),
    ]);
  });

  it("is evaluated and ranks samples, asking about each text once", async () => {
    const { url, requests } = await scriptedServer({ reply: findsSix });
    const model = ["--model", `judge:${url}`];
    expect((await misstep("evaluate", both(), ...model)).stdout).toMatch(/scripted-\d+ +100\.0/);
    await misstep("judge", both(), "--judge", url);
    expect(requests).toHaveLength(2);
    const pool = rows({
      problem: "2 + 3?",
      gold: "5",
      candidates: [wrong, right].map((steps) => ({ steps })),
    });
    const [{ ranked, notes }] = (await misstep("best-of-n", pool, ...model, "--ranking")).lines();
    expect([ranked[0].candidates, notes]).toMatchObject([
      [
        { answer: "5", score: 1 },
        { answer: "6", score: 0 },
      ],
      [],
    ]);
  });

  it("says that the editor's models are not for the command line", async () => {
    expect(await misstep("score", both(), "--model", "judge:vscode:copilot/gpt")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("works only in the editor"),
    });
  });
});

it("counts a run's requests beforehand as the run makes them", async () => {
  const { url, requests } = await scriptedServer({
    reply: ({ prompt }) => (prompt.includes("Chatbot") ? "[[A]]" : "\\boxed{5}"),
  });
  const long = { problem: "Count.", steps: Array.from({ length: 70 }, (_, at) => `Then ${at}.`) };
  const [judge, rater] = [{ model: url }, { model: `judge:${url}` }];
  const pairs = rows({ prompt: "Hi?", chosen: "Hello.", rejected: "No." });
  const golden = rows({ problem: "2 + 3?", steps: ["We add.", "We go on."], gold: "7" });
  for (const [operation, file, work, flags] of [
    ["judge", rows(long, { problem: "?", steps: right }), { judge }, ["--judge", url]],
    ["judge", pairs, { judge, asking: { votes: 3 } }, ["--judge", url, "--votes", "3"]],
    ["score", both(), { model: rater, asking: { votes: 2 } }, ["--model", rater.model, "--votes", "2"]],
    ["search", both(), { generator: judge, samples: 3 }, ["--generator", url, "--samples", "3"]],
    ["rollout", golden, { generator: judge, rollouts: 2 }, ["--generator", url, "--rollouts", "2"]],
  ] as const) {
    const [counted] = await countRequests(operation, { files: [file], ...work }, {});
    await misstep(operation, file, ...flags);
    expect([operation, counted.requests]).toEqual([operation, requests.splice(0).length]);
  }
});

it("rolls nothing out on a server that would start afresh", async () => {
  const { url } = await scriptedServer({
    kind: "ollama",
    closesTurn: true,
    reply: () => "2 + 3 = 5, so \\boxed{5}.",
  });
  const file = rows({ problem: "2 + 3?", steps: ["2 + 3 = 6", "So \\boxed{6}."], gold: "5" });
  expect(await misstep("rollout", file, "--generator", url)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("cannot go on from a step"),
  });
  expect(() => readFileSync(`${file}.labels.jsonl`)).toThrow("ENOENT");
});
