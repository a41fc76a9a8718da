import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { explain } from "../../../src/judge/explain";
import { askingFor, prepareJudge } from "../../../src/judge/judge";
import { partAt, sizeOf } from "../../../src/judge/parts";
import type { Explanation, JudgeOptions } from "../../../src/judge/types";
import type { ChatRequest, ChatScript } from "../helpers/chat-server";
import { scratchFile } from "../helpers/files";
import { scriptedModel } from "../helpers/scripted-model";

async function scriptedJudge(script: ChatScript, options: JudgeOptions = {}) {
  const { model, requests } = await scriptedModel(script);
  return { judge: await prepareJudge(model, options), requests };
}

const short = { problem: "2 + 3?", steps: ["2 + 3 = 6"] };

describe("a long trace", () => {
  const trace = (length: number, changes: Record<number, string> = {}) => ({
    problem: "Count.",
    steps: Array.from({ length }, (_, at) => changes[at] ?? `Then comes ${at}. ${"And so on. ".repeat(20)}`),
  });
  /** Faults the first step that it is asked about which says "oops", and refuses more than `most` characters. */
  const within =
    (most: number) =>
    ({ prompt }: ChatRequest) => {
      if (prompt.length > most)
        return { status: 400, text: "This model's maximum context length is exceeded." };
      const first = Number(/Judge only step (\d+)/.exec(prompt)?.[1] ?? 1);
      const wrong = [...prompt.matchAll(/<step_(\d+)>\noops/g)].find(
        (match) => Number(match[1]) >= first,
      )?.[1];
      const text = wrong
        ? `<eval>\nStep ${wrong}: <quote>oops</quote> \\boxed{incorrect}\n</eval><answer>[[${wrong}]]</answer>`
        : "<answer>[[none]]</answer>";
      return {
        raw: JSON.stringify({
          choices: [{ message: { content: text } }],
          usage: { prompt_tokens: 9, completion_tokens: 1 },
        }),
      };
    };

  it.each([
    ["the judge says how much it reads", { contextTokens: 4000, reply: within(9000) }, 0],
    ["the judge only refuses", { reply: within(9000) }, 2],
    ["it fits, but a line for each step would not", { reply: within(Infinity) }, 0],
  ])("is judged by section when %s", async (_, script, refusals) => {
    const { judge, requests } = await scriptedJudge(script);
    const states: string[] = [];
    const onUpdate = ({ state }: Explanation) => states.push(state);
    const result = await explain(judge, trace(150, { 100: "oops", 140: "oops" }), {}, { onUpdate });
    expect(result).toMatchObject({ verdict: "incorrect", firstError: 100, state: "finished" });
    expect(result.steps.flatMap(({ call }, step) => (call?.verdict === "incorrect" ? step : []))).toEqual([
      100, 140,
    ]);
    expect(result.steps[100].reason).toMatchObject([{ place: { step: 100 } }]);
    const sections = requests.length - refusals;
    expect([result.notes[0], result.tokens?.output]).toEqual([
      expect.stringContaining(`in ${sections} sections`),
      sections,
    ]);
    expect(new Set(states)).toEqual(new Set(["writing"]));
  });

  it("loses only a step that is too long by itself, and is then not passed", async () => {
    const { judge } = await scriptedJudge({ reply: within(9000) });
    const result = await explain(judge, trace(5, { 2: "x".repeat(20_000) }), {});
    expect(result.steps.map(({ call }) => call?.verdict)).toEqual([
      "correct",
      "correct",
      undefined,
      "correct",
      "correct",
    ]);
    expect(result).toMatchObject({
      verdict: null,
      notes: expect.arrayContaining([expect.stringMatching(/^Step 3: .*context length/)]),
    });
  });

  it("has a late step explained with what fits before it", async () => {
    const { judge } = await scriptedJudge({ reply: within(9000) });
    const result = await explain(judge, trace(150, { 100: "oops" }), {}, { step: 100 });
    expect(result).toMatchObject({
      focus: 100,
      verdict: "incorrect",
      notes: [expect.stringContaining("only the latest")],
    });
  });

  it("is refused soon where it is the problem that does not fit", async () => {
    const { judge, requests } = await scriptedJudge({ reply: within(9000) });
    await expect(explain(judge, { ...trace(500), problem: "x".repeat(9000) }, {})).rejects.toMatchObject({
      name: "Refusal",
    });
    expect(requests.length).toBeLessThan(10);
  });

  it("is cut into parts that fit, or hold one step", () => {
    const texts = fc.array(
      fc.nat(900).map((length) => "x".repeat(length)),
      { minLength: 1 },
    );
    fc.assert(
      fc.property(texts, fc.nat(), fc.nat(3000), (steps, at, characters) => {
        const { from, start, end } = partAt(
          steps,
          at % steps.length,
          steps.length - 1,
          { characters, steps: 5 },
          [3, 6],
        );
        expect(from <= start && start < end && end <= Math.min(steps.length, start + 5)).toBe(true);
        expect(end - from === 1 || sizeOf(steps.slice(from, end)) <= characters).toBe(true);
      }),
    );
  });
});

describe("the start of the reply", () => {
  it("is written for ThinkPRM where the server goes on from it", async () => {
    const script = {
      models: ["ThinkPRM-1.5B"],
      reply: () => "\nStep 1: No. \\boxed{incorrect}\n</think>\nIs the solution correct? No",
    };
    const [vllm, other] = [await scriptedJudge({ ...script, kind: "vllm" }), await scriptedJudge(script)];
    const result = await explain(vllm.judge, short, {});
    expect(vllm.requests[0].prefill).toBe("<think>\nLet's verify step by step:");
    expect(result).toMatchObject({
      firstError: 0,
      thinking: expect.stringMatching(/^Let's verify step by step:\nStep 1/),
    });
    expect((await explain(other.judge, short, {})).firstError).toBe(0);
    expect(other.requests[0].prompt).not.toContain("Let's verify");
  });

  it("can come from a prompt file", async () => {
    const promptFiles = [
      scratchFile("p.txt", "Be strict.\r\n--- user ---\r\n{{steps}}\r\n--- assistant ---\r\n<answer>\r\n"),
    ];
    const { judge, requests } = await scriptedJudge(
      { kind: "vllm", reply: () => "[[1]]</answer>" },
      { promptFiles },
    );
    expect((await explain(judge, short, {})).raw).toBe("<answer>[[1]]</answer>");
    expect(requests[0].messages.map(({ content }) => content)).toEqual([
      "Be strict.",
      "<step_1>\n2 + 3 = 6\n</step_1>",
      "<answer>",
    ]);
  });
});

it("gives a hosted model that thinks its tokens away more of them, unless the user set the limit", async () => {
  const script: ChatScript = {
    reply: ({ body }) => ({
      counted: true,
      ...(body.max_tokens > 5000 ? { text: "<answer>[[1]]</answer>" } : { finish: "length" }),
    }),
  };
  const { judge, requests } = await scriptedJudge(script);
  expect(await explain(judge, short, {})).toMatchObject({
    firstError: 0,
    tokens: { input: 200, output: 20 },
  });
  await explain(judge, { ...short, problem: "Another?" }, {});
  expect(requests.map(({ body }) => body.max_tokens)).toEqual([4096, 16384, 16384]);
  expect(await explain(judge, short, {})).toMatchObject({ cached: true, tokens: undefined });
  const limited = await scriptedJudge(script, { maxTokens: 4096 });
  expect(await explain(limited.judge, short, {})).toMatchObject({ state: "cut-off", verdict: null });
});

it("asks a trained judge as it was trained, but for what the user replaces", async () => {
  const trained = {
    style: "distilled" as const,
    rubric: "- Units",
    prompts: { explain: { user: "E" }, compare: { user: "C" } },
  };
  expect(await askingFor("mine", { style: "auto" }, trained)).toEqual(trained);
  const promptFiles = [scratchFile("p.txt", "{{steps}}")];
  expect((await askingFor("mine", { promptFiles }, trained)).prompts).toEqual({
    explain: { user: "{{steps}}" },
    compare: { user: "C" },
  });
  expect(await askingFor("mine", { style: "critic" }, trained)).toEqual(
    await askingFor("mine", { style: "critic" }),
  );
});
