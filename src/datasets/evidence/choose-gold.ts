import { answersEqual, extractAnswer } from "../../answers";
import { optionalBoolean, wordOf } from "../formats/fields";
import { ANSWER_KEYS } from "../formats/format";
import { goldOf } from "../formats/gold";
import type { Column } from "./columns";
import { NAMES, wordsOf } from "./names";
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
export function chooseGold(columns: Column[], chosen: Chosen): Column | undefined {
  const { problem, solution, verdict } = chosen;
  const tierOf = (column: Column, rank: number): number =>
    (rank <= RANK.result ? 2 : 0) + Number(column.worked >= 0.3);
  const found = columns
    .filter((column) => column !== problem && column !== verdict && column !== solution)
    .map((column) => ({ column, rank: rankOf(column) }))
    .filter(({ rank }) => rank > 0)
    .sort((a, b) => tierOf(a.column, a.rank) - tierOf(b.column, b.rank) || b.rank - a.rank)
    .find(({ column, rank }) => holdsAnswers(column, rank, problem) && fitsSolutions(column, rank, chosen));
  // Where `answer` is the solution itself, only GSM8K's `####` line makes it a gold answer too.
  const isOwn = solution?.is("answer") && solution.share((text) => text.includes("####")) > 0;
  return found?.column ?? (isOwn ? solution : undefined);
}

function holdsAnswers(column: Column, rank: number, problem: Column | undefined): boolean {
  const isWorked = column.worked >= 0.3;
  if (shareOf(column.present.slice(0, 40), goldOf) < (rank >= SURE ? 0.01 : 0.5)) return false;
  if (isWorked && problem && column.isWithin(problem)) return false;
  if (column.isConstant && goldOf(column.present[0]) === "None") return false;
  if (rank >= SURE) return true;
  // A harness fills `target` with 0 for tasks that have no answer.
  if (column.isConstant && goldOf(column.present[0]) === "0" && problem && !problem.isConstant) return false;
  const isNamed = column.is("answer") || NAMES.reference.test(column.words);
  return !isWorked || isNamed || column.share((text) => /\\boxed|\n#### /.test(text)) >= 0.5;
}

/** Compares the field with what the solutions themselves arrive at. */
function fitsSolutions(column: Column, rank: number, { solution, verdict }: Chosen): boolean {
  const isUsual = column.is("answer") || rank >= RANK.target;
  if (rank >= SURE || (isUsual && !verdict)) return true;
  const rows = [...(solution?.texts ?? [])].flatMap(([row, texts]) => {
    const [gold, own] = [goldOf(column.values[row]), extractAnswer(texts.at(-1)!)?.text];
    const isWrong = optionalBoolean(verdict?.values[row]) === false;
    return gold && own && gold.length < 200 ? { gold, isWrong, agrees: answersEqual(own, gold) } : [];
  });
  const agreement = (some: typeof rows): number => shareOf(some, ({ agrees }) => agrees);
  // An answer that the file itself calls wrong was taken from the solution.
  if (agreement(rows.filter(({ isWrong }) => isWrong)) > 0.7) return false;
  // A `reference` that is in words, and that no solution arrives at, is a citation.
  const isInWords = shareOf(rows, ({ gold }) => /(?<!\\)\b\p{L}{3}/u.test(gold)) > 0.8;
  if (rank > RANK.result) return isUsual || !(rows.length >= 8 && agreement(rows) === 0 && isInWords);
  // Without a telling name, it has to agree with some solutions and not with others, as a copy never would.
  return rows.length > 0 && agreement(rows) >= (rank === RANK.result ? 0 : 0.3) && agreement(rows) < 0.85;
}

function rankOf(column: Column): number {
  const { words, name, kind, present } = column;
  if (kind === "chat" || kind === "agent") return 0;
  if (column.is("answer")) return RANK.answer;
  if (column.is(...ANSWER_KEYS)) return RANK.stated - ANSWER_KEYS.indexOf(name);
  if (column.is("gt", "gts", "target") && !present.some((value) => typeof value === "boolean"))
    return RANK.target;
  const own = wordsOf(name);
  const isVerdict = present.flat().every((value) => VERDICT.test(wordOf(value) ?? ""));
  const isOther =
    NAMES.identifier.test(own) || NAMES.aside.test(words) || /\b(?:step|score|reward)s?\b/.test(own);
  if (isVerdict || isOther) return 0;

  const isWorked = column.worked >= 0.3;
  const isAnswer = NAMES.answer.test(own) || /(?:^| )(?:solution|output|response)$/.test(own);
  if (NAMES.reference.test(words) && !NAMES.problem.test(own)) {
    if (ONLY_REFERENCE.test(own) || isAnswer) return RANK.reference - Number(column.isNested);
    if (!/^(?:labels?|correct)$/.test(own)) return isWorked ? RANK.label : RANK.unnamed;
    // A label may as well be a topic or a grade.
    const isText = !present.some((value) => typeof value === "number");
    return isText && column.share((text) => /\d|^\(?[A-J]\)?$/.test(text)) > 0.5 ? RANK.label : RANK.unnamed;
  }
  if (column.is("output") && !isWorked) return RANK.unnamed;
  if (NAMES.generated.test(words) || NAMES.reply.test(words) || (kind !== "text" && !isAnswer)) return 0;
  if (ONLY_ANSWER.test(own)) return RANK.answer - 1;
  if (own === "solution") return RANK.solution;
  return isAnswer ? RANK.result : isWorked ? 0 : RANK.unnamed;
}
