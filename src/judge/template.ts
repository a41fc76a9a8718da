import type { ChatMessage } from "../models/types";
import { InputError } from "../support/errors";

export interface PromptTemplate {
  system?: string;
  user: string;
  /** The start of the reply, for a model that can go on from it. */
  assistant?: string;
}

const PLACEHOLDER = /\{\{\s*(problem|steps|scope|rubric|responses|response_a|response_b)\s*\}\}/g;

/** One pass, so that a placeholder inside the user's text stays text. */
export function fillTemplate(
  { system, user }: PromptTemplate,
  values: Record<string, string>,
): ChatMessage[] {
  const fill = (text: string): string =>
    text.replace(PLACEHOLDER, (_, name: string) => values[name] ?? "").trim();
  const messages: ChatMessage[] = [{ role: "user", content: fill(user) }];
  return system ? [{ role: "system", content: fill(system) }, ...messages] : messages;
}

export function placeholdersOf({ system = "", user }: PromptTemplate): Set<string> {
  return new Set([...`${system}\n${user}`.matchAll(PLACEHOLDER)].map((match) => match[1]));
}

/** A prompt file is the user turn, or the system turn, a line `--- user ---`, and the user turn. A line `--- assistant ---` and the start of the reply may follow. */
export function parsePromptFile(
  whole: string,
  path: string,
): { job: "explain" | "compare"; template: PromptTemplate } {
  const [text, assistant] = whole.split(/\n--- assistant ---[ \t]*(?:\n|$)/);
  const divider = /^--- user ---[ \t]*$/m.exec(text);
  const template = divider
    ? { system: text.slice(0, divider.index).trim(), user: text.slice(divider.index + divider[0].length) }
    : { user: text };
  const names = placeholdersOf(template);
  const explains = names.has("steps");
  const compares = names.has("responses") || (names.has("response_a") && names.has("response_b"));
  if (explains === compares) {
    throw new InputError(
      `The prompt in ${path} must hold either {{steps}}, to explain a solution, or {{responses}} (or both {{response_a}} and {{response_b}}), to compare a pair.`,
    );
  }
  return {
    job: explains ? "explain" : "compare",
    template: assistant ? { ...template, assistant } : template,
  };
}
