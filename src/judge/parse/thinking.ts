import { lastMatch, type MarkedText, slice } from "./marked-text";

export interface SplitReply {
  thinking: MarkedText;
  body: MarkedText;
  /** The reply ends inside its thinking. */
  stillThinking: boolean;
}

/**
 * Parts the thinking from the reply proper. Many templates open `<think>` in the prompt, so the opening tag
 * may be missing; `assumeThinking` says to take untagged text for thinking then.
 */
export function splitThinking(reply: MarkedText, assumeThinking = false): SplitReply {
  const closings = [...reply.visible.matchAll(/<\/think>(?:\s*<\/think>)*/gi)];
  const isStray = (closing: RegExpExecArray): boolean =>
    !reply.visible.slice(closing.index + closing[0].length).trim() &&
    (lastMatch(reply.visible, /<think>/gi)?.index ?? -1) < closings[closings.length - 2].index;
  if (closings.length > 1 && isStray(closings[closings.length - 1])) closings.pop();

  const closing = closings.at(-1);
  const bodyStart = closing ? closing.index + closing[0].length : 0;
  const stillThinking = /^\s*<think>/i.test(reply.visible.slice(bodyStart)) || (!closing && assumeThinking);
  if (stillThinking) return { thinking: reply, body: slice(reply, reply.text.length), stillThinking };
  return { thinking: slice(reply, 0, closing?.index ?? 0), body: slice(reply, bodyStart), stillThinking };
}
