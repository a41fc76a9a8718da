import { isObject } from "../../support/is-object";
import { parseShallow } from "../../support/shallow-json";

// OpenTelemetry's GenAI spans as a chat. A model's span has what it was sent and what it said, and a tool's its result.

type Item = Record<string, unknown>;

const objects = (value: unknown): Item[] => [value].flat().filter(isObject);
const decoded = (value: unknown): unknown =>
  typeof value === "string" && /^\s*[[{]/.test(value) ? (parseShallow(value) ?? value) : value;

export const isSpan = (item: unknown): item is Item =>
  isObject(item) && typeof item.name === "string" && typeof item.attributes === "object" && !("role" in item);

export const isGenAiSpan = (item: unknown): boolean =>
  isSpan(item) && Object.keys(attributesOf(item)).some((key) => key.startsWith("gen_ai."));

/** OTLP lists them as keys with typed values. */
function attributesOf({ attributes }: Item): Item {
  if (!Array.isArray(attributes)) return isObject(attributes) ? attributes : {};
  return Object.fromEntries(objects(attributes).map(({ key, value }) => [key, plain(value)]));
}

function plain(typed: unknown): unknown {
  if (!isObject(typed)) return typed;
  if (isObject(typed.arrayValue)) return objects(typed.arrayValue.values).map(plain);
  if (isObject(typed.kvlistValue)) return attributesOf({ attributes: typed.kvlistValue.values });
  return Object.values(typed)[0];
}

export function chatOfSpans(spans: unknown[]): Item[] {
  const chat: Item[] = [];
  let unanswered: Item[] = [];
  for (const span of inOrder(spans.filter(isSpan))) {
    const own = attributesOf(span);
    const operation = String(own["gen_ai.operation.name"] ?? "");
    if (operation === "execute_tool") {
      const [name, id] = [own["gen_ai.tool.name"], own["gen_ai.tool.call.id"]];
      const call =
        unanswered.find((each) => id && each.id === id) ?? unanswered.find((each) => each.name === name);
      const given = own["gen_ai.tool.call.arguments"] ?? own["gen_ai.tool.args"];
      // An agent that writes code calls its tools from there.
      if (!call) chat.push({ role: "assistant", content: "", tool_calls: [{ id, name, arguments: given }] });
      const content = own["gen_ai.tool.call.result"] ?? own["gen_ai.output"];
      const is_error = hasFailed(span) || own["error.type"] !== undefined || undefined;
      // Where results are not recorded here, the next request has them.
      if (content === undefined && !is_error) continue;
      unanswered = unanswered.filter((each) => each !== call);
      chat.push({ role: "tool", tool_call_id: call?.id ?? id, name, content, is_error });
    } else if (!/agent|workflow|embeddings|retrieval/.test(operation)) {
      const replies = repliesIn(own);
      if (replies.length === 0) continue;
      chat.push(...newInput(own, chat, unanswered.length > 0), ...replies);
      unanswered = replies.flatMap(({ tool_calls }) => objects(tool_calls));
    }
  }
  return chat;
}

/** Spans are written as they end. */
function inOrder(spans: Item[]): Item[] {
  const startOf = (span: Item): number => {
    const start = span.startTimeUnixNano ?? span.start_time ?? span.startTime ?? 0;
    return Number(start) || Date.parse(String(start)) || 0;
  };
  return spans.toSorted((a, b) => startOf(a) - startOf(b));
}

const hasFailed = ({ status }: Item): boolean =>
  isObject(status) && /^2$|error/i.test(String(status.status_code ?? status.code));

/** Each request repeats the chat so far, so only what follows the model's last words is new. */
function newInput(own: Item, chat: Item[], awaitsResults: boolean): Item[] {
  const sent = [...objects(decoded(own["gen_ai.input.messages"])), ...numbered(own, "gen_ai.prompt")].flatMap(
    messagesOf,
  );
  if (chat.length === 0) {
    const system = decoded(own["gen_ai.system_instructions"]);
    const content = typeof system === "string" ? system : undefined;
    return system
      ? [...messagesOf({ role: "system", content, parts: content ? undefined : system }), ...sent]
      : sent;
  }
  const last = sent.findLastIndex(({ role }) => role === "assistant");
  const isKnown = ({ role, content }: Item): boolean =>
    role === "tool" ? !awaitsResults : last < 0 && chat.some((each) => each.content === content);
  return sent.slice(last + 1).filter((message) => !isKnown(message));
}

function repliesIn(own: Item): Item[] {
  const [reply] = [...objects(decoded(own["gen_ai.output.messages"])), ...numbered(own, "gen_ai.completion")];
  if (reply) return messagesOf({ ...reply, role: "assistant" });
  // any-agent gives the text, or the calls.
  const output = own["gen_ai.output"];
  if (output === undefined) return [];
  const calls = objects(decoded(output)).filter((call) => "tool.name" in call);
  const tool_calls = calls.map((call) => ({ name: call["tool.name"], arguments: call["tool.args"] }));
  return [{ role: "assistant", content: calls.length > 0 ? "" : output, tool_calls }];
}

/** The older convention has an attribute for each field of each message: `gen_ai.prompt.0.role`. */
function numbered(own: Item, prefix: string): Item[] {
  const items = new Map<number, Item>();
  for (const [key, value] of Object.entries(own)) {
    const [, at, field] = (key.startsWith(prefix) && /^\.(\d+)\.(.+)$/.exec(key.slice(prefix.length))) || [];
    if (field) items.set(Number(at), { ...items.get(Number(at)), [field]: value });
  }
  return [...items]
    .sort(([a], [b]) => a - b)
    .map(([, item]) => ({ ...item, tool_calls: numbered(item, "tool_calls") }));
}

function messagesOf({ parts, ...message }: Item): Item[] {
  if (!parts) return [message];
  const ofType = (type: string): Item[] => objects(parts).filter((part) => part.type === type);
  const said = (type: string): string =>
    ofType(type)
      .map(({ content }) => String(content ?? ""))
      .join("\n");
  const results = ofType("tool_call_response").map(({ id, response, result }) => ({
    role: "tool",
    tool_call_id: id,
    content: response ?? result,
  }));
  const own = {
    ...message,
    content: said("text"),
    reasoning: said("reasoning"),
    tool_calls: ofType("tool_call"),
  };
  return results.length > 0 && !own.content ? results : [...results, own];
}

/** The tools that the model's requests offered. */
export const toolsOfSpans = (spans: unknown): Item[] =>
  objects(spans).flatMap((span) => objects(decoded(attributesOf(span)["gen_ai.tool.definitions"])));
