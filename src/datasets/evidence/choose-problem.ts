import { PROBLEM_KEYS } from "../formats/format";
import { CONVERSATION_KEYS } from "../formats/turns";
import type { Column } from "./columns";
import { NAMES, wordsOf } from "./names";
import { asks, concludes, wordCount } from "./texts";

/** The field that its name marks as the problem, unless its values say that it is an id or a standing instruction. */
export function namedProblem(columns: Column[]): Column | undefined {
  const ranked = columns
    .filter((column) => column.texts.size > 0 && rankOf(column) > 0)
    .sort((a, b) => rankOf(b) - rankOf(a));
  const isProse = (column: Column): boolean =>
    column.kind === "chat" || column.share((text) => /\S\s+\S+\s+\S/.test(text) || wordCount(text) > 3) > 0.5;
  const prose = ranked.filter(isProse);
  // Alpaca rows may repeat one `instruction`, since their `input` is added to it.
  const varying = prose.find((column) => !column.isConstant || column.is("instruction"));
  return (
    varying ??
    prose[0] ??
    ranked.find((column) => column.is(...PROBLEM_KEYS)) ??
    columns.find((column) => column.is(...PROBLEM_KEYS) && column.present.every((value) => value === ""))
  );
}

/** Among fields whose names say nothing, the one that asks. */
export function unnamedProblem(columns: Column[]): Column | undefined {
  const askingOf = (column: Column): number => column.share(asks) - column.share(concludes);
  const [best, next] = columns
    .filter(({ kind, words }) => kind === "text" && !NAMES.reply.test(words) && !NAMES.generated.test(words))
    .filter((column) => askingOf(column) >= 0.4 && !/system/.test(column.words))
    .filter((column) => column.share((text) => /[?？\d]/.test(text) || wordCount(text) >= 8) > 0.5)
    .sort((a, b) => askingOf(b) - askingOf(a));
  return !next || askingOf(best) - askingOf(next) >= 0.25 || best.isWithin(next) ? best : undefined;
}

function rankOf(column: Column): number {
  const { kind, name, words, isNested } = column;
  // A conversation that has no reply yet is all prompt.
  if (kind === "chat" && !PROBLEM_KEYS.includes(name)) {
    if (column.hasReply) return 0;
    return column.is(...CONVERSATION_KEYS) ? 110 : isNested && /event|demo|shot/.test(words) ? 0 : 70;
  }
  if (kind === "list" ? column.lists.some((list) => list.length > 1) : kind !== "text" && kind !== "chat")
    return 0;
  const usual = PROBLEM_KEYS.indexOf(name);
  const isAside = NAMES.aside.test(words);
  if (usual >= 0) return isNested ? (isAside ? 40 : 90) - usual : 100 - usual;
  const isOther = NAMES.reply.test(words) || NAMES.identifier.test(wordsOf(name)) || isAside;
  if (isOther || !NAMES.problem.test(words) || /(?:solution|answer|steps|reasoning)$/.test(words)) return 0;
  return (NAMES.problem.test(wordsOf(name)) ? 60 : 50) + column.share(asks) * 5;
}
