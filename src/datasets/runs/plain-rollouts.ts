import type { Item } from "./message";

/** A call and its result, where a harness writes both into the model's own text. */
const EXCHANGES = [
  // Search-R1, ReTool and their like.
  /<(?<name>search|python|code)>(?<input>(?:(?!<\k<name>>)[^]){1,20000}?)<\/\k<name>>\s*<(?<tag>information|result|interpreter|observation)>(?<result>[^]*?)(?:<\/\k<tag>>|$)/g,
  // ReAct.
  /(?<=^|\n)Action(?: \d+)?: {0,4}(?<name>[\w.-]{0,60})(?<input>[^\n]*(?:\nAction Input:[^\n]*)?)\n+Observation(?: \d+)?:(?<result>[^]*?)(?=\n(?:Thought|Action|Final Answer)(?: \d+)?:|$)/g,
  // Glaive, whose arguments are JSON within Python's quotes.
  /<functioncall> *\{"name": "(?<name>[^"]+)", "arguments": '?(?<input>[^\n]*?)'?\}(?: *<\|endoftext\|>)?\s*FUNCTION RESPONSE:(?<result>[^]*?)(?:\nASSISTANT:|$)/g,
];
const CUE = /<\/(?:search|python|code)>\s*<|\nObservation|FUNCTION RESPONSE:/;

const exchangeIn = (text: string): RegExp | undefined =>
  CUE.test(text) ? EXCHANGES.find((exchange) => text.search(exchange) >= 0) : undefined;

export const isPlainRollout = (text: string): boolean => exchangeIn(text) !== undefined;

/** Such a text as the messages that it was; undefined for any other. */
export function messagesOfRollout(text: string): Item[] | undefined {
  const exchange = exchangeIn(text);
  if (!exchange) return undefined;
  const messages: Item[] = [];
  let from = 0;
  for (const match of text.matchAll(exchange)) {
    const { name, input, result } = match.groups!;
    // Its arguments are free text, which no schema is held against.
    const call = { type: "custom_tool_call", name, input: input.replace(/^\s*Action Input:/, "").trim() };
    messages.push(
      { role: "assistant", content: text.slice(from, match.index), tool_calls: [call] },
      { role: "tool", content: result.trim() },
    );
    from = match.index + match[0].length;
  }
  const rest = text.slice(from).trim();
  return rest ? [...messages, { role: "assistant", content: rest }] : messages;
}
