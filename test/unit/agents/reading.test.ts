import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { examine } from "../../../src/samples/examine";
import { solutionOf } from "../../../src/solution/problem";
import { dataPath, jsonl, noData, scratchFile } from "../helpers/files";
import { readRows, readValues } from "../helpers/rows";
import { CALC, calls, result, runOf, says, TASK, TOOLS, user } from "./made-up";

const ARGUMENTS = { expr: "7*12" };
const WRITTEN = `<tool_call>\n${JSON.stringify({ name: "calc", arguments: ARGUMENTS })}\n</tool_call>`;
const IN_PROMPT = {
  role: "system",
  content: `Call <tools></tools>:\n<tools>\n${JSON.stringify(TOOLS[0])}\n</tools>`,
};
const ITEMS = [
  { type: "reasoning", summary: [{ type: "summary_text", text: "Multiply." }] },
  { type: "function_call", call_id: "c1", name: "calc", arguments: JSON.stringify(ARGUMENTS) },
  { type: "function_call_output", call_id: "c1", output: "84" },
  { type: "message", role: "assistant", content: [{ type: "output_text", text: "59 are left." }] },
];

/** Each is one run: a thought with a call, its result, and a reply. */
const SHAPES: Record<string, object> = {
  "OpenAI's chat": {
    tools: TOOLS,
    messages: [
      user(TASK),
      { ...calls("calc", ARGUMENTS), reasoning_content: "Multiply." },
      result("84"),
      says("59 are left."),
    ],
  },
  "OpenAI's functions": {
    functions: [CALC],
    messages: [
      user(TASK),
      {
        ...says("<think>Multiply.</think>"),
        function_call: { name: "calc", arguments: JSON.stringify(ARGUMENTS) },
      },
      { role: "function", name: "calc", content: "84" },
      says("59 are left."),
    ],
  },
  "Responses, as one list": { tools: [{ type: "function", ...CALC }], input: [user(TASK), ...ITEMS] },
  "Responses, asked and answered": { tools: [{ type: "function", ...CALC }], input: TASK, output: ITEMS },
  "Responses, split after a result": {
    tools: [{ type: "function", ...CALC }],
    input: [user(TASK), ...ITEMS.slice(0, 3)],
    output: ITEMS.slice(3),
  },
  Anthropic: {
    system: "Use the calculator.",
    tools: [{ name: "calc", input_schema: CALC.parameters }],
    messages: [
      user(TASK),
      says([
        { type: "thinking", thinking: "Multiply." },
        { type: "tool_use", id: "t1", name: "calc", input: ARGUMENTS },
      ]),
      user([{ type: "tool_result", tool_use_id: "t1", content: [{ type: "text", text: "84" }] }]),
      says([{ type: "text", text: "59 are left." }]),
    ],
  },
  Gemini: {
    tools: [{ functionDeclarations: [CALC] }],
    contents: [
      { role: "user", parts: [{ text: TASK }] },
      {
        role: "model",
        parts: [{ text: "Multiply.", thought: true }, { functionCall: { name: "calc", args: ARGUMENTS } }],
      },
      { role: "user", parts: [{ functionResponse: { name: "calc", response: "84" } }] },
      { role: "model", parts: [{ text: "59 are left." }] },
    ],
  },
  "calls in the text": {
    messages: [
      IN_PROMPT,
      user(TASK),
      says(`<think>Multiply.</think>${WRITTEN}`),
      user("<tool_response>\n84\n</tool_response>"),
      says("59 are left."),
    ],
  },
  "a rollout decoded as one text": {
    input: `system\n${IN_PROMPT.content}\nuser\n${TASK}\nassistant\n`,
    output: `<think>Multiply.</think>\n${WRITTEN}\nuser\n<tool_response>\n84\n</tool_response>\nassistant\n59 are left.`,
    score: 1,
    step: 3,
  },
  ShareGPT: {
    tools: JSON.stringify([CALC]),
    conversations: [
      { from: "human", value: TASK },
      { from: "gpt", value: "<think>Multiply.</think>" },
      { from: "function_call", value: JSON.stringify({ name: "calc", arguments: ARGUMENTS }) },
      { from: "observation", value: "84" },
      { from: "gpt", value: "59 are left." },
    ],
  },
  Harmony: {
    tools: TOOLS,
    messages: [
      user(TASK),
      { ...says("Multiply."), channel: "analysis" },
      { ...says(JSON.stringify(ARGUMENTS)), channel: "commentary", recipient: "functions.calc" },
      { role: "tool", name: "functions.calc", content: "84", recipient: "assistant" },
      { ...says("59 are left."), channel: "final" },
    ],
  },
  "a prompt and its completion": {
    tools: TOOLS,
    prompt: [user(TASK)],
    completion: [{ ...calls("calc", ARGUMENTS), thinking: "Multiply." }, result("84"), says("59 are left.")],
  },
  "messages and the last reply": {
    tools: TOOLS,
    messages: [user(TASK), { ...calls("calc", ARGUMENTS), reasoning: "Multiply." }, result("84")],
    response: "59 are left.",
  },
  Inspect: {
    id: 1,
    epoch: 1,
    input: TASK,
    target: "59",
    events: [{ event: "model", tools: [CALC] }],
    messages: [
      user(TASK),
      {
        ...says([{ type: "reasoning", reasoning: "Multiply." }]),
        tool_calls: [{ id: "c1", function: "calc", arguments: ARGUMENTS }],
      },
      { ...result("84"), function: "calc" },
      says("59 are left."),
    ],
  },
  ATIF: {
    schema_version: "ATIF-v1.5",
    agent: { name: "florist", tool_definitions: TOOLS },
    steps: [
      { step_id: 1, source: "user", message: TASK },
      {
        step_id: 2,
        source: "agent",
        message: "",
        reasoning_content: "Multiply.",
        tool_calls: [{ tool_call_id: "c1", function_name: "calc", arguments: ARGUMENTS }],
        observation: { results: [{ source_call_id: "c1", content: "84" }] },
      },
      { step_id: 3, source: "agent", message: "59 are left." },
    ],
  },
};

describe.each(["rows.jsonl", "one.json"])("in %s", (name) => {
  it.each(Object.entries(SHAPES))("reads %s", async (_, row) => {
    const rows = await readRows(scratchFile(name, JSON.stringify(row, null, name === "one.json" ? 2 : 0)));
    expect(rows).toMatchObject([
      {
        problem: TASK,
        attempts: [{ steps: ['Multiply.\n\ncalc({"expr":"7*12"})', "59 are left."] }],
        run: {
          tools: [{ name: "calc", schema: CALC.parameters }],
          moves: [
            { thinking: "Multiply.", evidence: [{ source: "tool", text: "84", call: 0 }] },
            { calls: [], evidence: [] },
          ],
        },
      },
    ]);
  });
});

it.each([
  ["a list", "run.json", JSON.stringify(runOf().messages, null, 2)],
  ["one on each line", "run.jsonl", jsonl(runOf().messages)],
])("reads a file that is nothing but messages, as %s", async (_, name, content) => {
  expect(await readRows(scratchFile(name, content))).toMatchObject([
    { problem: TASK, run: { moves: [{}, {}, {}] } },
  ]);
});

it("gives each result to its call, whatever the order, and a later user turn to the step before it", async () => {
  const both = {
    ...says(null),
    tool_calls: ["a", "b"].flatMap((id) => calls("calc", {}, null, id).tool_calls),
  };
  const failed = { ...result("", "a"), error: { type: "timeout", message: "Too slow." } };
  const [{ run }] = await readValues([
    { messages: [user(TASK), both, result("2", "b"), failed, user("Hurry."), says("Done.")] },
  ]);
  expect(run.moves[0].evidence).toEqual([
    { source: "tool", text: "2", call: 1 },
    { source: "tool", text: "Too slow.", call: 0, isError: true },
    { source: "user", text: "Hurry." },
  ]);
});

it("takes every speaker of several for an agent, and a terminal for a tool", async () => {
  const history = [
    { role: "human", content: TASK },
    { role: "Orchestrator (thought)", content: "Ask the coder." },
    { role: "Coder", content: "print(84 - 35)" },
    { role: "Computer_terminal", content: "49" },
    { role: "Orchestrator (-> Coder)", content: "Thanks." },
  ];
  const [{ problem, run, attempts }] = await readValues([{ question: TASK, history, mistake_step: "2" }]);
  expect(problem).toBe(TASK);
  expect(run.moves.map(({ actor }: any) => actor)).toEqual([
    "Orchestrator (thought)",
    "Coder",
    "Orchestrator (-> Coder)",
  ]);
  expect(attempts[0]).toMatchObject({ firstError: 1, labels: [1, -1, null] });
});

it.each([
  ["by message", { step_labels: { 2: 1, 4: 0, 6: -1 } }, [1, 0, -1]],
  ["by message, with gaps", { step_labels: { 2: 0, 4: null } }, [0, null, null]],
  ["by step", { labels: [true, false, true] }, [1, -1, 1]],
  ["for every message", { labels: [null, null, 1, null, -1, null, 1] }, [1, -1, 1]],
])("reads labels %s", async (_, fields, labels) => {
  expect(await readValues([{ ...runOf(), ...fields }])).toMatchObject([{ attempts: [{ labels }] }]);
});

it("refuses a row whose labels fit no message, and reads the next", async () => {
  const rows = await readValues([{ ...runOf(), step_labels: { 9: 1 } }, runOf()]);
  expect(rows).toMatchObject([expect.stringContaining("labels message 9, but the run has 7"), { run: {} }]);
});

describe("a chat without tools", () => {
  const messages = [user("Hello."), says("Hi."), user(TASK), says("7 × 12 = 84.\n\nSo 59.")];

  it("reads as a solution, even beside a run", async () => {
    const [chat, agent] = await readValues([{ messages }, { messages: runOf().messages }]);
    expect([chat.problem, chat.attempts[0].steps.length, chat.run]).toEqual([TASK, 2, undefined]);
    expect(agent.run.moves).toHaveLength(3);
  });

  it("has a step for each turn of the assistant, if asked", async () => {
    const [{ problem, attempts }] = await readValues([{ messages }], { turns: true });
    expect([problem, attempts[0].steps]).toEqual(["Hello.", ["Hi.", "7 × 12 = 84.\n\nSo 59."]]);
  });

  it.each([
    [
      "a prompt explains the tag",
      [user("Write <tool_call> query </tool_call> to search."), says("No <tool_call> is needed.")],
    ],
    [
      "its two speakers have names",
      messages.map((turn) => ({ ...turn, name: turn.role === "user" ? "Ann" : "Tutor" })),
    ],
  ])("stays a chat where %s", async (_, messages) => {
    const [{ run, attempts }] = await readValues([{ messages }]);
    expect([run, attempts.length]).toEqual([undefined, 1]);
  });
});

it("keeps the calls of a pair's answers", async () => {
  const [row] = await readValues([
    { prompt: [user(TASK)], chosen: [calls("calc", ARGUMENTS)], rejected: [calls("guess", {})] },
  ]);
  expect(row).toMatchObject({
    kind: "preference",
    problem: TASK,
    attempts: [{ steps: ['calc({"expr":"7*12"})'] }, { steps: ["guess({})"] }],
  });
});

it.each([
  ["tau-bench.json", 3, undefined],
  ["tool-calls.jsonl", 3, 1],
  ["who-and-when.json", 3, 1],
  ["swe-agent.traj", 2, undefined],
])("reads the made-up %s", async (name, steps, firstError) => {
  const rows = await readRows(join("test/fixtures/agents", name));
  expect(
    rows.map(({ problem, attempts: [own] }) => [
      problem.includes("7 bunches"),
      own.steps.length,
      own.firstError,
    ]),
  ).toEqual([[true, steps, firstError]]);
});

it.skipIf(noData).each([
  ["agentprocessbench-hotpotqa.jsonl.gz", 95, 284, []],
  ["tau-bench-airline.jsonl.gz", 40, 579, [expect.stringContaining("No list of tools was found")]],
  ["swe-agent.traj", 1, 12, []],
  ["atif-openhands.json", 1, 2, []],
])("reads every run of %s", async (name, runs, steps, warnings) => {
  const rows = await readRows(dataPath("agents", name));
  expect((await openDataset(dataPath("agents", name))).reading.warnings).toEqual(warnings);
  expect([rows.length, rows.flatMap(({ run }) => run.moves).length]).toEqual([runs, steps]);
});

it("never trips over a run with one value changed", async () => {
  const pathsIn = (value: any, path: string[] = []): string[][] =>
    value && typeof value === "object"
      ? Object.keys(value).flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])])
      : [];
  const odd = fc.oneof(
    fc.constantFrom(null, "", [], {}, [null], [{}], 0, true, "<tool_call>{"),
    fc.jsonValue({ maxDepth: 1 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.values(SHAPES)), fc.nat(), odd, async (shape, at, value) => {
      const [row, paths] = [structuredClone<any>(shape), pathsIn(shape)];
      const path = paths[at % paths.length];
      path.slice(0, -1).reduce((holder, key) => holder[key], row)[path.at(-1)!] = value;
      const [whole, , changed] = await readValues([shape, shape, row]);
      expect(whole.run.moves).toHaveLength(2);
      if (typeof changed === "string") expect(changed).not.toContain("Misstep failed");
      else if (changed.run) examine(solutionOf(changed, changed.attempts[0].steps), {});
    }),
  );
});
