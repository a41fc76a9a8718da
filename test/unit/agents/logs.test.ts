import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { Sample } from "../../../src/samples/sample";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchFile } from "../helpers/files";

async function samplesOf(rows: object[] | string) {
  const samples: Sample[] = [];
  const path = typeof rows === "string" ? rows : scratchFile("log.jsonl", jsonl(rows));
  for await (const entry of (await openDataset(path)).rows({})) {
    if ("error" in entry) throw new Error(entry.error);
    samples.push(...Sample.allOf(entry.example, entry.row));
  }
  return samples;
}
const outline = ({ solution: { problem, steps, run } }: Sample) => [
  problem,
  ...steps.flatMap((step, at) => [step, ...run!.moves[at].evidence.map(({ text }) => text)]),
];
const TASK = "How many jars are on shelf 4?";
const WHOLE = [TASK, 'count({"shelf":4})', "31", "There are 31."];
const user = { role: "user", content: TASK };
const last = { role: "assistant", content: "There are 31." };
const calling = (given: string) => ({
  role: "assistant",
  tool_calls: [{ function: { name: "count", arguments: given } }],
});

const text = (role: string, content: string) => ({ role, parts: [{ type: "text", content }] });
const call = {
  role: "assistant",
  parts: [{ type: "tool_call", id: "c", name: "count", arguments: { shelf: 4 } }],
};
const response = { role: "tool", parts: [{ type: "tool_call_response", id: "c", response: "31" }] };
const chatSpan = (input: object[], output: object) => ({
  "gen_ai.operation.name": "chat",
  "gen_ai.input.messages": JSON.stringify(input),
  "gen_ai.output.messages": JSON.stringify([output]),
});
const SPANS = [
  chatSpan([text("user", TASK)], call),
  { "gen_ai.operation.name": "execute_tool", "gen_ai.tool.name": "count", "gen_ai.tool.call.id": "c" },
  chatSpan([text("user", TASK), call, response], text("assistant", "There are 31.")),
];

it("reads each trace of an OTLP export, in the order in which its spans start", async () => {
  const spans = SPANS.flatMap((attributes, at) =>
    ["a", "b"].map((traceId) => ({
      traceId,
      name: "span",
      startTimeUnixNano: String(at + 1),
      attributes: Object.entries(attributes).map(([key, stringValue]) => ({ key, value: { stringValue } })),
    })),
  ).reverse();
  expect((await samplesOf([{ resourceSpans: [{ scopeSpans: [{ spans }] }] }])).map(outline)).toEqual([
    WHOLE,
    WHOLE,
  ]);
});

it("reads a span on each line", async () => {
  const lines = SPANS.map((attributes) => ({ name: "span", context: { trace_id: "a" }, attributes }));
  expect((await samplesOf(lines)).map(outline)).toEqual([WHOLE]);
});

it("reads BFCL's log of a prompted model, past the tools' state", async () => {
  const turn = {
    begin_of_turn_query: [user],
    step_0: [
      { role: "assistant", content: "[count(shelf=4)]" },
      { role: "handler_log", content: "Decoded.", model_response_decoded: ["count(shelf=4)"] },
      { role: "tool", content: "31" },
    ],
    step_1: [last],
  };
  const state = [{ role: "state_info", class_name: "Store", content: {} }];
  const samples = await samplesOf([0, 1].map((id) => ({ id, inference_log: [state, turn, state] })));
  expect(outline(samples[1])).toEqual([TASK, "count(shelf=4)", "31", "There are 31."]);
});

it("reads the events of OpenHands' SDK, as a file or in a row", async () => {
  const blocks = (said: string) => [{ type: "text", text: said }];
  const events = [
    { kind: "SystemPromptEvent", source: "agent", system_prompt: { type: "text", text: "Be brief." } },
    { kind: "MessageEvent", source: "user", llm_message: { role: "user", content: blocks(TASK) } },
    {
      kind: "ActionEvent",
      source: "agent",
      thought: [],
      tool_name: "count",
      tool_call_id: "c",
      action: { kind: "Count", shelf: 4 },
    },
    { kind: "ConversationStateUpdateEvent", source: "environment", key: "status" },
    {
      kind: "ObservationEvent",
      source: "environment",
      tool_call_id: "c",
      observation: { content: blocks("31") },
    },
    {
      kind: "MessageEvent",
      source: "agent",
      llm_message: { role: "assistant", content: blocks("There are 31.") },
    },
  ];
  for (const rows of [events, [{ instance_id: "a", history: events }], [{ id: 1, events }]])
    expect((await samplesOf(rows)).map(outline)).toEqual([WHOLE]);
});

it.each([
  { type: "toolCall", name: "count", arguments: { shelf: 4 } },
  { type: "function", function: { name: "count", arguments: { shelf: 4 } } },
  { type: "tool_call", tool_call: { name: "count", args: { shelf: 4 } } },
])("reads the call block %j", async (block) => {
  const messages = [
    user,
    { role: "assistant", content: [block] },
    { role: "toolResult", content: "31" },
    last,
  ];
  expect((await samplesOf([{ messages }])).map(outline)).toEqual([WHOLE]);
});

it("keeps the results and the checks of trajectories in a pair", async () => {
  const samples = await samplesOf(fixturePath("read-otherwise", "pair-with-calls.jsonl"));
  expect(samples.map(({ toolCalls, failedCalls, errors }) => [toolCalls, failedCalls, errors])).toEqual([
    [1, 0, 0],
    [1, 1, 1],
  ]);
});

it("groups trials by their task's id, which an export keeps", async () => {
  const rows = ["Hello, count my jars.", "Hi! How many jars have I?"].map((content, trial) => ({
    task_id: 7,
    trial,
    traj: [{ role: "user", content }, calling("{}"), { role: "tool", content: "31" }, last],
    step_labels: [1, 1],
  }));
  const path = scratchFile("trials.jsonl", jsonl(rows));
  const groups = await misstep("groups", path, "--json");
  expect(groups.lines().map(({ samples }) => samples)).toEqual([2]);
  expect((await openDataset(path)).reading.warnings.join()).toContain("No list of tools");
  await misstep("export", path, "--to", "runs", "--out", `${path}.out.jsonl`);
  expect(JSON.parse(readFileSync(`${path}.out.jsonl`, "utf8").split("\n")[1])).toMatchObject({
    task_id: 7,
    trial: 1,
  });
});

it("says that it left unchecked what nests too deep, or would take too long", async () => {
  const branch = { type: "array", items: { $ref: "#/$defs/F" } };
  const parameters = {
    type: "object",
    properties: { x: { $ref: "#/$defs/F" } },
    $defs: { F: { anyOf: [branch, branch, branch] } },
  };
  const rows = [5000, 40].map((depth) => ({
    messages: [
      user,
      calling(`{"x":${"[".repeat(depth)}1${"]".repeat(depth)}}`),
      { role: "tool", content: "31" },
      last,
    ],
    tools: [{ name: "count", parameters }],
  }));
  expect((await samplesOf(rows)).map(({ checks }) => checks[0])).toMatchObject(
    Array(2).fill({ findings: [], hints: [{ kind: "unchecked-call" }] }),
  );
});
