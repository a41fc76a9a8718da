// Models mark their thinking, their reply and its end in many ways. All become `<think>` tags, which the splitter knows.

const OPENS_THINKING =
  /<\|begin_of_thought\|>|<\|START_THINKING\|>|<start_working_out>|<\|inner_prefix\|>|\[THINK\]|<seed:think>|◁think▷|<\|channel>thought\n|<\|think\|>/g;
const CLOSES_THINKING =
  /<\|end_of_thought\|>|<\|END_THINKING\|>|<end_working_out>|<\|inner_suffix\|>|\[\/THINK\]|<\/seed:think>|◁\/think▷|<channel\|>|<\|\/think\|>/g;
/** Ordinary words, which count only around the start of the text. */
const THINKING_ELEMENT =
  /^\s*<(reasoning|reason|thoughts?|scratchpad|scratch_pad|analysis|working|work|cot|think|thinking)>([^]*?)(?:<\/\1>|$)/i;
const AROUND_REPLY = /<\|(?:begin|end)_of_(?:solution|box)\|>|<\|(?:START|END)_RESPONSE\|>/g;
const REPLY_ELEMENT = /^\s*<(solution|response|output|final|final_answer|result)>([^]*)<\/\1>\s*$/i;
const END_TOKEN =
  /(?:<[|｜](?:im_end|endoftext|end_of_text|eot_id|eom_id|end|return|eos|pad|END_OF_TURN_TOKEN|finetune_right_pad_id|end▁of▁sentence|▁pad▁)[|｜]>|<\/s>|<(?:end_of_turn|eos|pad|turn\|)>|\[PAD\])$/;
const HARMONY_MESSAGE =
  /(?:<\|start\|>\w+)?<\|channel\|>(\w+)[^<]{0,80}(?:<\|constrain\|>\w+\s*)?<\|message\|>([^]*?)(?:<\|(?:end|return|call)\|>|$)/g;
/** Harmony, decoded without its special tokens. */
const BARE_HARMONY = /^(?:assistant)?analysis(?=[^\sa-z,.:;])/;
const LONGEST_ANSWER = 400;

export function withThinking(thinking: string | undefined, reply: string): string {
  const thought = thinking?.replace(/^\s*<think>|<\/think>\s*$/g, "");
  if (!thought?.trim() || (reply.includes("</think>") && reply.includes(thought.trim()))) return reply;
  return `<think>\n${thought}\n</think>\n${reply}`;
}

/** A model's text with `<think>` tags around its thinking, and no other marker that would be taken for a step. */
export function plainMarkers(raw: string): string {
  if (BARE_HARMONY.test(raw)) {
    const [thinking, ...reply] = raw.replace(BARE_HARMONY, "").split("assistantfinal");
    return reply.length > 0 ? withThinking(thinking, reply.join("")) : `<think>\n${thinking}`;
  }
  if (!/[<◁]|\[(?:\/?THINK|PAD)\]/.test(raw)) return raw;
  if (raw.includes("<|message|>")) return fromHarmony(raw);
  const text = withoutEndTokens(raw)
    .replace(OPENS_THINKING, "<think>")
    .replace(CLOSES_THINKING, "</think>")
    .replace(AROUND_REPLY, "");
  const [element, tag, thinking] = THINKING_ELEMENT.exec(text) ?? [];
  if (!element || /^think(?:ing)?$/.test(tag)) {
    const replyAt = text.includes("</think>") ? text.lastIndexOf("</think>") + "</think>".length : 0;
    return text.slice(0, replyAt) + plainReply(text.slice(replyAt));
  }
  const isClosed = element.toLowerCase().endsWith(`</${tag.toLowerCase()}>`);
  return `<think>${thinking}${isClosed ? "</think>" : ""}${plainReply(text.slice(element.length))}`;
}

export function hasThinking(text: string): boolean {
  return /<\/?think(?:ing)?>/.test(plainMarkers(text));
}

function withoutEndTokens(text: string): string {
  for (let token; (token = END_TOKEN.exec(text.trimEnd().slice(-40)));)
    text = text.trimEnd().slice(0, -token[0].length);
  return text;
}

/** `<answer>` tags stay, since they say what the answer is, but on one line with it. */
function plainReply(text: string): string {
  const reply = REPLY_ELEMENT.exec(text)?.[2];
  if (reply !== undefined)
    return `\n${reply.includes("\n") || /\s/.test(reply.trim()) ? reply : asAnswer(reply)}`;
  const [start, end] = [text.lastIndexOf("<answer>"), text.lastIndexOf("</answer>")];
  const inside = start >= 0 && end > start ? text.slice(start + "<answer>".length, end) : "";
  if (!inside.includes("\n")) return text;
  const isBrief = inside.length < LONGEST_ANSWER && !inside.trim().includes("\n");
  return text.slice(0, start) + (isBrief ? asAnswer(inside) : inside) + text.slice(end + "</answer>".length);
}

const asAnswer = (text: string): string => `<answer>${text.trim()}</answer>`;

function fromHarmony(text: string): string {
  // The prompt may have ended with the first channel's name.
  const whole = /^\s*<\|(?:start|channel)\|>/.test(text) ? text : `<|channel|>analysis<|message|>${text}`;
  const messages = [...whole.matchAll(HARMONY_MESSAGE)];
  const on = (isFinal: boolean): string =>
    messages
      .flatMap(([, channel, content]) => ((channel === "final") === isFinal ? content : []))
      .join("\n\n");
  return messages.length > 0 ? withThinking(on(false), on(true)) : text;
}
