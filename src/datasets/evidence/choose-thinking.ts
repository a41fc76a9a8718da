import type { Column } from "./columns";
import { listContent } from "./lists";
import { NAMES, wordsOf } from "./names";
import { judges } from "./texts";

export function isThinking(column: Column): boolean {
  const isNamed = NAMES.thinking.test(column.words) && !NAMES.reference.test(column.words);
  const isOwn = column.kind === "list" ? listContent(column) === "samples" : !column.isSpoken;
  return isNamed && isOwn && !NAMES.aside.test(column.words) && column.share(judges) < 0.5;
}

/** A short reply that thinking leads up to, unlike a gold answer or one that a script has extracted. */
export function isReplyToThinking(column: Column): boolean {
  const { words, name, kind, present } = column;
  const isNamed = NAMES.reply.test(wordsOf(name)) || column.is("content", "final", "text");
  const isOther = NAMES.reference.test(words) || NAMES.identifier.test(words);
  return isNamed && !isOther && kind === "text" && present.some((value) => typeof value !== "number");
}

/** Under the APIs' own names, even a few words are thinking. One word is a setting. */
export const isBriefThinking = (column: Column): boolean =>
  column.is("thinking", "reasoning_content") && column.share((text) => /\S \S+ \S/.test(text)) >= 0.3;

/** A dataset's own solution, which harnesses copy into the row under names such as `metadata.reasoning`. */
function isReferenceFor(reply: Column, column: Column): boolean {
  const isAsGsm8k = (each: Column): boolean =>
    each.share((text) => /<<[^<>=]+=[^<>]+>>|\n#### /.test(text)) > 0.5;
  const isOfTask = ({ path }: Column): boolean =>
    /^(?:meta(?:data)?|doc|extra_info|raw_input|info|instance)\./i.test(path);
  const isApiName = /^(?:reasoning_content|thinking)$/.test(column.name);
  return (isAsGsm8k(column) && !isAsGsm8k(reply)) || (isOfTask(column) && !isOfTask(reply) && !isApiName);
}

/** The thinking that led to a reply, where it is in a field of its own. */
export function thinkingFor(reply: Column, columns: Column[]): Column | undefined {
  const isList = reply.kind === "list";
  if (isList && listContent(reply) !== "samples") return undefined;
  const worked = columns.filter(
    (column) => column !== reply && (column.worked >= 0.3 || isBriefThinking(column)),
  );
  const thoughts = worked.filter(
    (column) =>
      isThinking(column) &&
      !isReferenceFor(reply, column) &&
      (isList ? column.kind === "list" : column.lists.every(({ length }) => length === 1)) &&
      !column.isWithin(reply),
  );
  // With `gemini_thinking` and `deepseek_thinking`, each reply has its own.
  const ownerOf = ({ words }: Column): string => words.split(" ")[0];
  const isFree = (column: Column): boolean =>
    !worked.some((other) => !thoughts.includes(other) && ownerOf(other) === ownerOf(column));
  // An analysis beside a response is as often a comment on it.
  const mayComment = ({ words }: Column): boolean => words.includes("analysis") && !reply.is("final");
  return (
    thoughts.find((column) => ownerOf(column) === ownerOf(reply)) ??
    thoughts.find((column) => isFree(column) && !mayComment(column))
  );
}
