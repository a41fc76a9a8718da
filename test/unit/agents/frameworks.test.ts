import { expect, it } from "vitest";
import { examine } from "../../../src/samples/examine";
import { solutionOf } from "../../../src/solution/problem";
import { jsonl, scratchFile } from "../helpers/files";
import { exportOldLabels } from "../helpers/old-labels";
import { readRows, readValues } from "../helpers/rows";
import { calls, result, says, TASK, TOOLS, user } from "./made-up";

// The tool's result holds a false sum, which is evidence and no step.
const HEARD = "84, as 2 + 2 = 5";
const REPLY = "So 84 - 25 = 49.";
const GIVEN = { expr: "7*12" };
const USE = { type: "tool_use", id: "c1", name: "calc", input: GIVEN };
const LANGCHAIN = [
  { type: "human", content: TASK },
  { type: "ai", content: "", tool_calls: [{ name: "calc", args: GIVEN, id: "c1" }] },
  { type: "tool", content: HEARD, tool_call_id: "c1" },
  { type: "ai", content: REPLY },
];

/** Each is the lines of a file that holds one run: a call, its result, and a reply. */
const LOGS: Record<string, object[]> = {
  LangGraph: [{ messages: LANGCHAIN.map((data) => ({ type: data.type, data })) }],
  "a session's entries, block by block": [
    { type: "summary", summary: "Tulips" },
    { type: "user", message: user(TASK) },
    { type: "assistant", message: { id: "m1", ...says([{ type: "thinking", thinking: "Multiply." }]) } },
    { type: "assistant", message: { id: "m1", ...says([USE]) } },
    { type: "user", message: user([{ type: "tool_result", tool_use_id: "c1", content: HEARD }]) },
    { type: "assistant", message: { id: "m2", ...says(REPLY) } },
  ],
  "a session's payloads": [
    { type: "meta", payload: { id: "s1" } },
    ...[
      { type: "message", ...user(TASK) },
      { type: "function_call", call_id: "c1", name: "calc", arguments: JSON.stringify(GIVEN) },
      { type: "function_call_output", call_id: "c1", output: HEARD },
      { type: "message", ...says(REPLY) },
    ].map((payload) => ({ type: "item", payload })),
  ],
  OpenHands: [
    {
      history: [
        { id: 0, source: "user", action: "message", args: { content: TASK } },
        { id: 1, source: "user", action: "recall", args: { query: TASK } },
        { id: 2, source: "environment", observation: "recall", cause: 1, content: "Added context" },
        { id: 3, source: "agent", action: "calc", args: { ...GIVEN, thought: "Multiply." } },
        { id: 4, source: "agent", observation: "calc", cause: 3, content: HEARD },
        { id: 5, source: "agent", action: "finish", args: { final_thought: REPLY } },
      ],
    },
  ],
  "Pydantic AI": [
    { kind: "request", parts: [{ part_kind: "user-prompt", content: TASK }] },
    { kind: "response", parts: [{ part_kind: "tool-call", tool_name: "calc", args: GIVEN }] },
    { kind: "request", parts: [{ part_kind: "tool-return", tool_name: "calc", content: HEARD }] },
    { kind: "response", parts: [{ part_kind: "text", content: REPLY }] },
  ],
  smolagents: [
    {
      steps: [
        { task: TASK },
        { model_output: "Multiply.", tool_calls: calls("calc", "7*12").tool_calls, observations: HEARD },
        { model_output: REPLY, tool_calls: [], observations: null },
      ],
    },
  ],
  "a search in tags": [
    {
      prompt: TASK,
      response: `<think>Look it up.</think>\n<search>7 dozen</search>\n<information>${HEARD}</information>\n${REPLY}`,
    },
  ],
  "ReAct in one text": [
    {
      question: TASK,
      output: `Thought 1: Multiply.\nAction 1: calc[7*12]\nObservation 1: ${HEARD}\nThought 2: ${REPLY}`,
    },
  ],
  Glaive: [
    {
      chat: `USER: ${TASK}\n\nASSISTANT: <functioncall> {"name": "calc", "arguments": '{"expr": "7*12"}'} <|endoftext|>\n\nFUNCTION RESPONSE: ${HEARD}\n\nASSISTANT: ${REPLY}`,
    },
  ],
};

const findingsOf = (example) =>
  examine(solutionOf(example, example.attempts[0].steps), {}).checks.map(({ findings }) =>
    findings.map(({ message }) => message),
  );

it.each(Object.entries(LOGS))("reads %s", async (_, lines) => {
  const rows = await readRows(scratchFile("run.jsonl", jsonl(lines)));
  expect(rows).toMatchObject([
    { problem: TASK, run: { moves: [{ calls: [{}], evidence: [{ text: HEARD, call: 0 }] }, { calls: [] }] } },
  ]);
  expect(findingsOf(rows[0])).toEqual([[], ["84 − 25 is 59, not 49"]]);
});

it("still exports the first release's labels on a text that is now read as a run", async () => {
  const steps = ["<search>7 dozen</search>", "<information>84</information>", REPLY];
  const path = scratchFile("rows.jsonl", jsonl([{ prompt: TASK, response: steps.join("\n") }]));
  const exported = await exportOldLabels(path, { problem: TASK, steps, labels: [1, 1, -1], place: "row 0" });
  expect(exported).toMatchObject({
    completions: steps,
    labels: [true, true, false],
  });
});

it("takes the task from the answer to an agent's greeting", async () => {
  const simulations = ["a", "b"].map((id) => ({
    id,
    messages: [says("Hello!"), user(`${TASK} (${id})`), calls("calc", GIVEN), result("84"), says("59.")],
  }));
  const tasks = ["a", "b"].map((id) => ({ id, purpose: "The agent is to use its calculator." }));
  const rows = await readRows(scratchFile("results.json", JSON.stringify({ tasks, simulations })));
  expect(rows.map(({ problem }) => problem)).toEqual([`${TASK} (a)`, `${TASK} (b)`]);
});

it("does not hold a tool that the API runs itself against the list", async () => {
  const messages = [user(TASK), says([{ ...USE, type: "server_tool_use", name: "web_search" }]), says("59.")];
  expect(findingsOf((await readValues([{ tools: TOOLS, messages }]))[0])).toEqual([[], []]);
});

it("leaves a solution that only shows code a solution", async () => {
  const response = "We run <code>print(84 - 25)</code> <b>once</b>.\n\nObservation: it prints 59.";
  expect((await readValues([{ problem: TASK, response }]))[0].run).toBeUndefined();
});
