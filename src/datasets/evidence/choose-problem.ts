import { PROBLEM_KEYS } from "../formats/format";
import { CONVERSATION_KEYS } from "../formats/turns";
import type { Column } from "./columns";
import { NAMES, wordsOf } from "./names";
import { always, NEVER, ranked, type SignalTable, type Weighed } from "./signals";
import { asks, concludes, wordCount } from "./texts";

const isChat = ({ kind, name }: Column): boolean => kind === "chat" && !PROBLEM_KEYS.includes(name);
const isProse = (column: Column): boolean =>
  column.kind === "chat" || column.share((text) => /\S\s+\S+\s+\S/.test(text) || wordCount(text) > 3) > 0.5;

const BY_NAME: SignalTable = [
  [
    { says: "it holds no text", weight: NEVER, test: ({ texts }) => texts.size === 0 },
    { says: "it is a chat with a reply", weight: NEVER, test: (column) => isChat(column) && column.hasReply },
    {
      says: "it is a chat with no reply yet, under a chat's usual name",
      weight: 110,
      test: (column) => isChat(column) && column.is(...CONVERSATION_KEYS),
    },
    {
      says: "it is an example or an event",
      weight: NEVER,
      test: (column) => isChat(column) && column.isNested && /event|demo|shot/.test(column.words),
    },
    { says: "it is a chat with no reply yet", weight: 70, test: isChat },
    {
      says: "it is not one text",
      weight: NEVER,
      test: ({ kind, lists }) =>
        kind === "list" ? lists.some((list) => list.length > 1) : kind !== "text" && kind !== "chat",
    },
    {
      says: "it has a problem's usual name",
      weight: ({ name, words, isNested }) =>
        (isNested ? (NAMES.aside.test(words) ? 40 : 90) : 100) - PROBLEM_KEYS.indexOf(name),
      test: ({ name }) => PROBLEM_KEYS.includes(name),
    },
    {
      says: "its name says that it is something else",
      weight: NEVER,
      test: ({ name, words }) =>
        NAMES.reply.test(words) ||
        NAMES.identifier.test(wordsOf(name)) ||
        NAMES.aside.test(words) ||
        !NAMES.problem.test(words) ||
        /(?:solution|answer|steps|reasoning)$/.test(words),
    },
    {
      says: "its name has a word for a problem",
      weight: (column) => (NAMES.problem.test(wordsOf(column.name)) ? 60 : 50) + column.share(asks) * 5,
      test: always,
    },
  ],
  [
    {
      says: "it is prose that differs from row to row",
      weight: 400,
      // Alpaca rows may repeat one `instruction`, since their `input` is added to it.
      test: (column) => isProse(column) && (!column.isConstant || column.is("instruction")),
    },
    { says: "it is prose, but the same in every row", weight: 200, test: isProse },
    { says: "it is only a few words", weight: 0, test: (column) => column.is(...PROBLEM_KEYS) },
    { says: "it looks like an id", weight: NEVER, test: always },
  ],
];

const BY_VALUES: SignalTable = [
  [
    {
      says: "its name says that a model wrote it, or that it is a system prompt",
      weight: NEVER,
      test: ({ kind, words }) =>
        kind !== "text" ||
        [NAMES.reply, NAMES.generated, NAMES.thinking, /system/].some((names) => names.test(words)),
    },
    {
      says: "it is too short",
      weight: NEVER,
      test: (column) => column.share((text) => /[?？\d]/.test(text) || wordCount(text) >= 8) <= 0.5,
    },
    {
      says: "it asks something, and states no answer",
      weight: (column) => 100 * (column.share(asks) - column.share(concludes)),
      test: always,
    },
  ],
];
/** Without a name to go by, this share of rows must ask, and this many more than in any other field. */
const [LEAST_ASKING, LEAST_LEAD] = [40, 25];

export const problemCandidates = (columns: Column[]): Weighed[] => [
  ...ranked(BY_NAME, columns, undefined),
  ...ranked(BY_VALUES, columns, undefined),
];

/** The field that its name marks as the problem, unless its values say that it is an id or a standing instruction. */
export function namedProblem(columns: Column[]): Column | undefined {
  return (
    ranked(BY_NAME, columns, undefined)[0]?.column ??
    columns.find((column) => column.is(...PROBLEM_KEYS) && column.present.every((value) => value === ""))
  );
}

/** Among fields whose names say nothing, the one that asks. */
export function unnamedProblem(columns: Column[]): Column | undefined {
  const [best, next] = ranked(BY_VALUES, columns, undefined).filter(({ score }) => score >= LEAST_ASKING);
  const isClear = !next || best.score - next.score >= LEAST_LEAD || best.column.isWithin(next.column);
  return isClear ? best?.column : undefined;
}
