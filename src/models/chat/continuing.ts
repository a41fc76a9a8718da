import type { ChatPrompt } from "../types";

/** A reply that only a model which goes on from it would follow with "5". */
export const COUNTING = {
  messages: [{ role: "user", content: "Count from 1 to 9, with commas." }],
  prefill: "1, 2, 3, 4,",
} satisfies ChatPrompt;

/** Whether a chat template, given `COUNTING`, left the reply open. */
export const leavesOpen = (rendered: string): boolean => rendered.trimEnd().endsWith(COUNTING.prefill);

/** For a model that would take a prefill for a finished turn. */
export function withPrefillAsRequest({ messages, prefill }: ChatPrompt): ChatPrompt {
  const last = messages[messages.length - 1];
  const content = `${last.content}\n\nYour reply so far is below. Go on from its end, and write only what comes next.\n\n${prefill}`;
  return { messages: [...messages.slice(0, -1), { ...last, content }], prefill: undefined };
}

const FIRST_STEP = /^\W*(?:Step 1\b|1[.)] )/i;

/** Whether a model that was asked to go on from `prefill` wrote a solution of its own from the top. */
export function startsAfresh(prefill: string, reply: string): boolean {
  const written = reply.replace(/^[^]*<\/think>/, "").trimStart();
  const [opening] = prefill.trimStart().split("\n");
  return written.startsWith(opening.trimEnd()) || (FIRST_STEP.test(opening) && FIRST_STEP.test(written));
}
