import type { ToolCall } from "../../solution/run";
import { parseShallow } from "../../support/shallow-json";
import { isObject } from "../formats/fields";
import { callOf } from "./calls";
import type { Result } from "./message";

// Calls and results that a model's template writes into the text itself.

const CALL =
  /<(tool_?call|function_?call)>((?:(?!<\1>)[^])*?)(?:<\/\1>|$)|<function=[^>\s]{1,100}>[^]*?<\/function>/g;
const OPENS_CALL =
  /<(?:tool|function)_?call>\s*(?:[{[]|<function=|[\w.-]+\s*<arg_key>)|<function=[\w.-]+>\s*<parameter=/;
const RESULT = /<(tool_response|tool_result|function_response)>([^]*?)(?:<\/\1>|$)/g;

/** A mention of the tag, as in a prompt that explains it, is no call. */
export const hasWrittenCalls = (text: string): boolean => OPENS_CALL.test(text);

export function takeCalls(text: string): { said: string; calls: ToolCall[] } {
  const calls: ToolCall[] = [];
  if (!hasWrittenCalls(text)) return { said: text, calls };
  const said = text.replace(CALL, (whole, _tag, body: string | undefined) => {
    const found = callsIn((body ?? whole).trim());
    calls.push(...found);
    return found.length > 0 ? "" : whole;
  });
  return { said, calls };
}

export function callsIn(body: string): ToolCall[] {
  if (!/^[{[]/.test(body)) return taggedCall(body);
  const calls = [parseShallow(body)].flat();
  if (calls.length > 0 && calls.every(isObject)) return calls.map(callOf);
  // It is kept as written, for the checks to find.
  return [
    { name: /^\{\s*"name"\s*:\s*"([^"]*)"/.exec(body)?.[1] ?? "", arguments: body, ...pythonLike(body) },
  ];
}

/** Some templates ask for Python's quotes, so those prove nothing. */
function pythonLike(body: string): Partial<ToolCall> {
  const name = /^\[?\s*\{\s*'/.test(body) ? /'name'\s*:\s*'([^']*)'/.exec(body)?.[1] : undefined;
  return name ? { name, isText: true } : {};
}

/** Tags give every argument as text, whatever its type, so no schema is held against them. */
function taggedCall(body: string): ToolCall[] {
  const name = /^<function=([^>\s]+)>|^([\w.-]+)\s*<arg_key>/.exec(body)?.slice(1).find(Boolean);
  if (!name) return [];
  const pairs = body.matchAll(
    /<parameter=([^>\s]+)>\n?([^]*?)\n?<\/parameter>|<arg_key>([^<]*)<\/arg_key>\s*<arg_value>([^]*?)<\/arg_value>/g,
  );
  const given = Object.fromEntries([...pairs].map((pair) => [pair[1] ?? pair[3], pair[2] ?? pair[4]]));
  return [{ name, arguments: JSON.stringify(given), isText: true }];
}

export function takeResults(text: string): { rest: string; results: Result[] } {
  const results: Result[] = [];
  const rest = text.replace(
    RESULT,
    (_whole, _tag, body: string) => (results.push({ text: body.trim() }), ""),
  );
  return { rest: rest.trim(), results };
}

/** How a harness with no tool role hands a result back in the user's turn. */
export const isObservation = (text: string): boolean =>
  /^\s*(?:<(?:tool_response|tool_result|function_response|returncode|observation|information)>|observation(?: \d+)?:|EXECUTION RESULT of|FUNCTION RESPONSE:)/i.test(
    text,
  );

/** A whole rollout that was decoded as one text, as the messages that it was. */
export function messagesOfText(text: string): { role: string; content: string }[] {
  const TOKEN = String.raw`(?:<\|im_(?:start|end)\|>|\s)*`;
  const turn = new RegExp(
    String.raw`(?:(?:user|tool)\n\s*)?(<(tool_response|tool_result|function_response)>[^]*?(?:<\/\2>|$))${TOKEN}(?:assistant\n)?`,
    "g",
  );
  const messages = [];
  let from = 0;
  const said = (to?: number): { role: string; content: string }[] => {
    const content = text.slice(from, to).replace(/<\|im_(?:start|end)\|>|<\|endoftext\|>/g, "");
    return content.trim() ? [{ role: "assistant", content }] : [];
  };
  for (const match of text.matchAll(turn)) {
    messages.push(...said(match.index), { role: "tool", content: match[1] });
    from = match.index + match[0].length;
  }
  return [...messages, ...said()];
}
