import { withoutImageData } from "../../solution/images";
import { earlierTurns } from "../../solution/problem";
import type { Problem, Turn } from "../../solution/types";
import type { PromptTokenizer } from "../text/prompt-tokenizer";

/** The system texts that chat templates and training recipes put before any problem. */
const STOCK_SENTENCE =
  /You are (?:Qwen, created by Alibaba Cloud|an? helpful (?:AI )?assistant)\.?|Please reason step by step,? and put your final answer within \\boxed\{\}\.?/gi;

const SPEAKERS: Record<Turn["role"], string> = { system: "", user: "User: ", assistant: "Assistant: " };

/** A stock system text says nothing about the problem, and would only move scores away from the published ones. */
function tellingTurns(asked: Problem): Turn[] {
  return earlierTurns(asked).filter(
    ({ role, content }) => (role === "system" ? content.replace(STOCK_SENTENCE, "") : content).trim() !== "",
  );
}

/** For a PRM that reads plain text: the earlier turns as paragraphs, and then the problem. */
export function problemAsText(asked: Problem): string {
  const before = tellingTurns(asked).map(({ role, content }) => SPEAKERS[role] + content);
  return withoutImageData([...before, asked.problem].join("\n\n"));
}

/**
 * For a PRM that reads a chat: turns that alternate, and end with the problem. A PRM was trained under one
 * system text, or none, so the user's own joins the user turn that follows it.
 */
function problemAsTurns(asked: Problem): Turn[] {
  const turns: Turn[] = [];
  for (const turn of [...tellingTurns(asked), { role: "user", content: asked.problem }]) {
    const role = turn.role === "assistant" ? "assistant" : "user";
    const last = turns.at(-1);
    if (last?.role === role) last.content += `\n\n${turn.content}`;
    else turns.push({ role, content: turn.content });
  }
  return turns.map(({ role, content }) => ({ role, content: withoutImageData(content) }));
}

/** Those turns, ready for the chat template. The last holds the images, and then the problem as `phrase` puts it. */
export function askingTurns(
  asked: Problem,
  tokenizer: PromptTokenizer,
  system?: string,
  phrase = (problem: string): string => problem,
): Turn[] {
  const earlier: Turn[] = [
    ...(system ? [{ role: "system" as const, content: system }] : []),
    ...problemAsTurns(asked),
  ];
  const problem = tokenizer.asText(phrase(earlier.pop()!.content));
  return [
    ...earlier.map(({ role, content }) => ({ role, content: tokenizer.asText(content) })),
    { role: "user", content: (tokenizer.images ?? "") + problem },
  ];
}
