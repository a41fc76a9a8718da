import { answersEqual, extractAnswer } from "../../answers";
import { grouped } from "../../support/grouped";
import { optionalBoolean, wordOf } from "../formats/fields";
import { ANSWER_KEYS } from "../formats/format";
import { goldOf } from "../formats/gold";
import type { Column } from "./columns";
import { NAMES, wordsOf } from "./names";
import { always, NEVER, ranked, type Signal, type SignalTable, weigh, type Weighed } from "./signals";
import { shareOf } from "./texts";

/** How surely a name says "gold answer". The less it says, the more the values must show. */
const RANK = {
  stated: 100,
  target: 85,
  reference: 80,
  answer: 70,
  solution: 50,
  label: 40,
  result: 20,
  unnamed: 10,
};
const SURE = RANK.stated - ANSWER_KEYS.length;
const VERDICT = /^(?:true|false|-?[01](?:\.0)?|(?:in)?correct|wrong|\+|-)$/;
const ONLY_REFERENCE =
  /^(?:gts?|gold|(?:ground ?)?truth|references?|targets?|expected|ideal|标准答案|参考答案)$/;
const ONLY_ANSWER = /^(?:answers?|ans|答案|antwort|respuesta|réponse|ответ)$/;

interface Chosen {
  problem?: Column;
  solution?: Column;
  verdict?: Column;
}

/** The field with the gold answer: a short one by a telling name, or else a reference solution that states it. */
export function chooseGold(
  columns: Column[],
  chosen: Chosen,
  warn: (warning: string) => void,
): Column | undefined {
  const { problem, solution, verdict } = chosen;
  const found = goldCandidates(
    columns.filter((column) => ![problem, verdict, solution].includes(column)),
  ).find(
    ({ column }) => holdsAnswers(column, rankOf(column), problem) && fitsSolutions(column, chosen, warn),
  );
  // Where `answer` is the solution itself, only GSM8K's `####` line makes it a gold answer too.
  const isOwn = solution?.is("answer") && solution.share((text) => text.includes("####")) > 0;
  return found?.column ?? (isOwn ? solution : undefined);
}

function holdsAnswers(column: Column, rank: number, problem: Column | undefined): boolean {
  if (shareOf(column.present.slice(0, 40), goldOf) < (rank >= SURE ? 0.01 : 0.5)) return false;
  if (isWorked(column) && problem && column.isWithin(problem)) return false;
  if (column.isConstant && goldOf(column.present[0]) === "None") return false;
  if (rank >= SURE) return true;
  // A harness fills `target` with 0 for tasks that have no answer.
  if (column.isConstant && goldOf(column.present[0]) === "0" && problem && !problem.isConstant) return false;
  const isNamed = column.is("answer") || NAMES.reference.test(column.words);
  return !isWorked(column) || isNamed || column.share((text) => /\\boxed|\n#### /.test(text)) >= 0.5;
}

/** Compares the field with what the solutions themselves arrive at. */
function fitsSolutions(
  column: Column,
  { problem, solution, verdict }: Chosen,
  warn: (warning: string) => void,
): boolean {
  const rank = rankOf(column);
  const isUsual = column.is("answer") || rank >= RANK.target;
  if (rank >= RANK.target || (isUsual && !verdict)) return true;
  const rows = [...(solution?.texts ?? [])].flatMap(([row, texts]) => {
    const [gold, own] = [goldOf(column.values[row]), extractAnswer(texts.at(-1)!)?.text];
    const isWrong = optionalBoolean(verdict?.values[row]) === false;
    return gold && own && gold.length < 200
      ? { gold, own, asked: problem?.texts.get(row)?.[0], isWrong, agrees: answersEqual(own, gold) }
      : [];
  });
  const agreement = (some: typeof rows): number => shareOf(some, ({ agrees }) => agrees);
  // If the file calls a solution wrong that has this answer, either its grader is broken or this is the solution's
  // own answer. Only a gold answer stays the same where a problem's solutions differ.
  if (agreement(rows.filter(({ isWrong }) => isWrong)) > 0.7 && rank < RANK.reference - 1) {
    const varied = [...grouped(rows, ({ asked }) => asked).values()].filter((same) =>
      same.some(({ own }) => !answersEqual(own, same[0].own)),
    );
    const isSteady =
      varied.length > 0 && varied.every((same) => same.every(({ gold }) => gold === same[0].gold));
    if (rank > RANK.result && !isSteady)
      warn(
        `"${column.path}" matches solutions that "${verdict!.path}" calls wrong, so it is taken for their own answer. If it is the gold answer and the file's grader is wrong, name it with --answer-key.`,
      );
    return rank > RANK.result && isSteady;
  }
  // A `reference` that is in words, and that no solution arrives at, is a citation.
  const isInWords = shareOf(rows, ({ gold }) => /(?<!\\)\b\p{L}{3}/u.test(gold)) > 0.8;
  if (rank > RANK.result) return isUsual || !(rows.length >= 8 && agreement(rows) === 0 && isInWords);
  // Without a telling name, it has to agree with some solutions and not with others, as a copy never would.
  return rows.length > 0 && agreement(rows) >= (rank === RANK.result ? 0 : 0.3) && agreement(rows) < 0.85;
}

const ownWords = ({ name }: Column): string => wordsOf(name);
const isWorked = ({ worked }: Column): boolean => worked >= 0.3;
const namesAnswer = (column: Column): boolean =>
  NAMES.answer.test(ownWords(column)) || /(?:^| )(?:solution|output|response)$/.test(ownWords(column));
const namesReference = (column: Column): boolean =>
  NAMES.reference.test(column.words) && !NAMES.problem.test(ownWords(column));

const BY_NAME: Signal[] = [
  { says: "it holds messages", weight: NEVER, test: ({ kind }) => kind === "chat" || kind === "agent" },
  { says: 'it is named "answer"', weight: RANK.answer, test: (column) => column.is("answer") },
  {
    says: "it has a gold answer's usual name",
    weight: ({ name }) => RANK.stated - ANSWER_KEYS.indexOf(name),
    test: (column) => column.is(...ANSWER_KEYS),
  },
  {
    says: "its name says that it is the target",
    weight: RANK.target,
    test: (column) =>
      column.is("gt", "gts", "target") && !column.present.some((value) => typeof value === "boolean"),
  },
  {
    says: "it is a verdict, an id, a score or a remark",
    weight: NEVER,
    test: (column) =>
      column.present.flat().every((value) => VERDICT.test(wordOf(value) ?? "")) ||
      NAMES.identifier.test(ownWords(column)) ||
      NAMES.aside.test(column.words) ||
      /\b(?:step|score|reward)s?\b/.test(ownWords(column)),
  },
  {
    says: "its name says that it is the reference answer",
    weight: ({ isNested }) => RANK.reference - Number(isNested),
    test: (column) =>
      namesReference(column) && (ONLY_REFERENCE.test(ownWords(column)) || namesAnswer(column)),
  },
  {
    says: "it is a label or a reference that holds answers",
    weight: RANK.label,
    test(column) {
      if (!namesReference(column)) return false;
      if (!/^(?:labels?|correct)$/.test(ownWords(column))) return isWorked(column);
      // A label may as well be a topic or a grade.
      const isText = !column.present.some((value) => typeof value === "number");
      return isText && column.share((text) => /\d|^\(?[A-J]\)?$/.test(text)) > 0.5;
    },
  },
  {
    says: "its name says little",
    weight: RANK.unnamed,
    test: (column) => namesReference(column) || (column.is("output") && !isWorked(column)),
  },
  {
    says: "a model wrote it",
    weight: NEVER,
    test: (column) =>
      NAMES.generated.test(column.words) ||
      NAMES.reply.test(column.words) ||
      (column.kind !== "text" && !namesAnswer(column)),
  },
  {
    says: "its name is a word for an answer",
    weight: RANK.answer - 1,
    test: (column) => ONLY_ANSWER.test(ownWords(column)),
  },
  {
    says: 'it is named "solution"',
    weight: RANK.solution,
    test: (column) => ownWords(column) === "solution",
  },
  { says: "its name has a word for a result", weight: RANK.result, test: namesAnswer },
  { says: "its name says nothing", weight: RANK.unnamed, test: (column) => !isWorked(column) },
  { says: "it is long, and its name says nothing", weight: NEVER, test: always },
];

const rankOf = (column: Column): number => weigh([BY_NAME], column, undefined).score;

const SIGNALS: SignalTable = [
  BY_NAME,
  [
    {
      says: "such a name is seldom used for anything else",
      weight: 400,
      test: (column) => rankOf(column) > RANK.result,
    },
  ],
  [{ says: "its values are short", weight: 200, test: (column) => !isWorked(column) }],
];

export const goldCandidates = (columns: Column[]): Weighed[] => ranked(SIGNALS, columns, undefined);
