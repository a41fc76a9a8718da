import { expect, it } from "vitest";
import { faultOf } from "../../../src/agents/check-calls";
import { checkRun } from "../../../src/agents/check-run";
import { solutionOf } from "../../../src/solution/problem";
import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";
import { readValues } from "../helpers/rows";
import { calls, result, runOf, says, TASK, TOOLS, user } from "./made-up";

/** For each step, the kinds of its findings and its hints. */
async function kindsIn(messages: object[], tools?: object[]) {
  const [example] = await readValues([{ messages: [user(TASK), ...messages], tools }]);
  const checks = checkRun(solutionOf(example, example.attempts[0].steps), example.run);
  return checks.map(({ findings, hints }) => [...findings, ...hints].map(({ kind }) => kind).join());
}
const toolWith = (schema: object) => [
  { name: "f", parameters: { type: "object", properties: { x: schema } } },
];

it.each([
  ["a tool that was not offered", calls("guess", {}), TOOLS, "unknown-tool"],
  ["any tool, where none is listed", calls("guess", {}), undefined, ""],
  ["any tool, where a server stands for several", calls("guess", {}), [...TOOLS, { type: "mcp" }], ""],
  ["a tool under its server's name", calls("mcp__maths__calc", { expr: "1" }), TOOLS, ""],
  ["arguments that are not JSON", calls("calc", '{"expr": "7*12"'), TOOLS, "tool-arguments"],
  [
    "a written call that is not JSON",
    says('<tool_call>{"name": "calc", "arguments": {</tool_call>'),
    TOOLS,
    "tool-arguments",
  ],
  [
    "a call in tags, whose values have no type",
    says("<function=f>\n<parameter=x>3</parameter>\n</function>"),
    toolWith({ type: "integer" }),
    "",
  ],
  ["no arguments at all", calls("f", ""), toolWith({}), ""],
  ["a missing argument", calls("calc", {}), TOOLS, "tool-schema"],
  ["an argument of another type", calls("calc", { expr: 7 }), TOOLS, "tool-schema"],
  ["a value outside its list", calls("f", { x: "c" }), toolWith({ enum: ["a", "b"] }), "tool-schema"],
  ["a type in Python's spelling", calls("f", { x: 1.5 }), toolWith({ type: "float" }), ""],
  ["a type that no validator knows", calls("f", { x: 1 }), toolWith({ type: "List[int], optional" }), ""],
  ["null for an optional argument", calls("f", { x: null }), toolWith({ type: "string" }), ""],
  [
    "a format, which servers do not enforce",
    calls("f", { x: "soon" }),
    toolWith({ type: "string", format: "date" }),
    "",
  ],
  [
    "a pattern that could run for ever",
    calls("f", { x: `${"a".repeat(60)}!` }),
    toolWith({ pattern: "^(a+)+$" }),
    "tool-schema",
  ],
  ["a false sum in the agent's words", calls("calc", { expr: "1" }, "So 84 - 25 = 49."), TOOLS, "arithmetic"],
  ["a false sum inside a call", calls("calc", { expr: "84 - 25 = 49" }), TOOLS, ""],
])("on %s", async (_, message, tools, kinds) => {
  expect(await kindsIn([message, result("2 + 2 = 5")], tools)).toEqual([kinds]);
});

const book = (id: string) => calls("book", { order_id: id });
const [sum, failure] = [calls("calc", { expr: "1+1" }), result("Error: no such thing")];

it.each([
  ["a repeat with the same result", [sum, result("2"), sum, result("2")], ["", "repeated-call"]],
  ["a repeat with another result", [sum, result("pending"), sum, result("2")], ["", ""]],
  ["a failure that is passed over", [sum, failure, says("All done!")], ["", "failure-passed-over"]],
  ["a failure that is owned up to", [sum, failure, says("Sorry, that failed.")], ["", ""]],
  [
    "a failure that is looked into and retried",
    [sum, failure, calls("help", {}), result("Use *"), calls("calc", {})],
    ["", "", ""],
  ],
  [
    "a result that only quotes an error",
    [sum, result("The Comedy of Errors: a play"), says("Done.")],
    ["", ""],
  ],
  ["an id out of nowhere", [book("W4471203")], ["unseen-value"]],
  ["an id from a result", [sum, result('{"orders": ["#W4471203"]}'), book("W4471203")], ["", ""]],
])("hints on %s", async (_, messages, kinds) => {
  expect(await kindsIn(messages)).toEqual(kinds);
});

it("gives a run no score from the built-in model, says why, and numbers its messages", async () => {
  const run = runOf();
  run.messages[4] = calls("calculate", {});
  const file = scratchFile("runs.jsonl", jsonl([run]));
  const [line] = (await misstep("score", file, "--json")).lines();
  expect(line.score).toBeNull();
  expect(line.steps).toMatchObject([
    { message: 2, score: null, reason: expect.stringContaining("agent"), findings: [] },
    { message: 4, findings: [{ kind: "unknown-tool" }] },
    { message: 6 },
  ]);
  expect((await misstep("score", file)).stdout).toContain("step 2: There is no tool calculate");
});

it.each([
  ["null for no arguments", "f", "null", {}],
  ["arguments encoded twice", "f", JSON.stringify('{"a":"x"}'), { a: { type: "string" } }],
  ["a list's items named beside it", "f", '{"a":["x"]}', { a: { type: "array", enum: ["x", "y"] } }],
  ["a number named in words", "f", '{"a":1}', { a: { type: "integer", enum: ["1", "2"] } }],
  ["a dot written as an underscore", "maths_root", "{}", {}],
  ["the wrapper of parallel calls", "multi_tool_use.parallel", "{}", {}],
])("proves nothing from %s", (_, name, written, properties) => {
  const tools = ["f", "maths.root"].map((each) => ({ name: each, schema: { type: "object", properties } }));
  expect(faultOf({ name, arguments: written }, tools)).toBeUndefined();
});
