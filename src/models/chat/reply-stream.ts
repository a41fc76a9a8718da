import type { GenerateRequest, Generation } from "../types";
import type { Delta } from "./dialect";

/**
 * Joins a server's pieces into a generation; null if they end before the reply does. Stop strings are looked
 * for here, because servers do not agree on how to say that one was met. Leaving the stream hangs up.
 */
export async function collectReply(
  deltas: AsyncIterable<Delta>,
  { prefill = "", stop = [], onText }: Pick<GenerateRequest, "prefill" | "stop" | "onText">,
): Promise<Generation | null> {
  const longestStop = Math.max(1, ...stop.map((text) => text.length));
  let text = "";
  let told = 0;
  let searched = 0;
  let isThinking = false;
  const hasOpenedThinking = prefill.lastIndexOf("<think>") > prefill.lastIndexOf("</think>");
  let mayEcho = prefill !== "";
  const tellUpTo = (end: number): void => {
    if (end > told) onText?.(text.slice(told, end));
    told = Math.max(told, end);
  };

  for await (const delta of deltas) {
    if (delta.thinking) {
      text += (isThinking || hasOpenedThinking ? "" : "<think>") + delta.thinking;
      isThinking = true;
    }
    if (isThinking && (delta.text || delta.finish === "end")) {
      text += "</think>";
      [isThinking, searched] = [false, text.length];
    }
    text += delta.text ?? "";

    // Some servers repeat the prefill before they go on.
    if (mayEcho && text.startsWith(prefill.trimEnd())) {
      if (prefill.startsWith(text) && text.length < prefill.length && !delta.finish) continue;
      text = text.slice(text.startsWith(prefill) ? prefill.length : prefill.trimEnd().length);
    } else if (mayEcho && prefill.startsWith(text) && !delta.finish) continue;
    mayEcho = false;

    const stops = isThinking ? [] : stop.map((mark) => text.indexOf(mark, searched)).filter((at) => at >= 0);
    if (stops.length > 0) text = text.slice(0, Math.min(...stops));
    const finish = stops.length > 0 ? "stop" : delta.finish;
    // The end may be the start of a stop string.
    searched = Math.max(searched, text.length - longestStop + 1);
    tellUpTo(finish ? text.length : searched);
    if (finish) return { text, finish, tokens: delta.tokens };
  }
  return null;
}
