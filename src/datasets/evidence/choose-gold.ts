import { answersEqual } from "../../checks/answers";
import { extractAnswer } from "../../solution/answer";
import { optionalBoolean, wordOf } from "../formats/fields";
import { ANSWER_KEYS } from "../formats/format";
import { goldOf } from "../formats/gold";
import type { Column } from "./columns";
import { NAMES, wordsOf } from "./names";
import { shareOf } from "./texts";

interface Chosen {
  problem?: Column;
  solution?: Column;
  verdict?: Column;
}

/** The field with the gold answer: a short one by a telling name, or else a reference solution that states it. */
export function chooseGold(columns: Column[], { problem, solution, verdict }: Chosen): Column | undefined {
  /** For each row that has both: whether the field says what the solution itself arrives at. */
  function agreement(column: Column): { row: number; agrees: boolean }[] {
    return [...(solution?.texts ?? [])].flatMap(([row, texts]) => {
      const [gold, own] = [goldOf(column.values[row]), extractAnswer(texts.at(-1)!)?.text];
      return gold && own && gold.length < 200 ? { row, agrees: answersEqual(own, gold) } : [];
    });
  }

  function isGold(column: Column, rank: number): boolean {
    if (shareOf(column.present.slice(0, 40), goldOf) < (rank >= 90 ? 0.01 : 0.5)) return false;
    if (column.worked >= 0.3 && problem && column.isWithin(problem)) return false;
    if (rank >= 90) return true;
    // A harness fills `target` with 0 for tasks that have no answer.
    if (column.isConstant && goldOf(column.present[0]) === "0" && problem && !problem.isConstant)
      return false;
    if (
      column.worked >= 0.3 &&
      column.share((text) => /\\boxed|\n#### /.test(text)) < 0.5 &&
      !column.is("answer") &&
      !NAMES.reference.test(column.words)
    )
      return false;
    const isWrong = (row: number): boolean => optionalBoolean(verdict?.values[row]) === false;
    const rows = verdict || rank < 30 ? agreement(column) : [];
    // An answer that the file itself calls wrong was taken from the solution.
    if (
      shareOf(
        rows.filter(({ row }) => isWrong(row)),
        ({ agrees }) => agrees,
      ) > 0.7
    )
      return false;
    if (rank >= 30) return true;
    // Without a telling name, it has to agree with some solutions and not with others, as a copy never would.
    const share = shareOf(rows, ({ agrees }) => agrees);
    return share >= (rank >= 20 ? 0 : 0.3) && rows.length > 0 && share < 0.9;
  }

  const ranked = columns
    .filter((column) => column !== problem && column !== verdict && column !== solution)
    .map((column) => ({ column, rank: rankOf(column) }))
    .filter(({ rank }) => rank > 0)
    .sort((a, b) => Number(a.column.worked >= 0.3) - Number(b.column.worked >= 0.3) || b.rank - a.rank);
  const found = ranked.filter(({ rank }) => rank >= 30).concat(ranked.filter(({ rank }) => rank < 30));
  // Where `answer` is the solution itself, only GSM8K's `####` line makes it a gold answer too.
  const isOwn = solution?.is("answer") && solution.share((text) => text.includes("####")) > 0;
  return found.find(({ column, rank }) => isGold(column, rank))?.column ?? (isOwn ? solution : undefined);
}

function rankOf(column: Column): number {
  const { words, name, kind, present } = column;
  if (kind === "chat" || kind === "agent") return 0;
  if (column.is(...ANSWER_KEYS) && name !== "answer") return 100 - ANSWER_KEYS.indexOf(name);
  const own = wordsOf(name);
  const isVerdict = present.every((value) =>
    [value]
      .flat()
      .every((each) => /^(?:true|false|-?[01](?:\.0)?|(?:in)?correct|wrong|\+|-)$/i.test(wordOf(each) ?? "")),
  );
  if (column.is("gt", "gts", "target") && !present.some((value) => typeof value === "boolean")) return 85;
  if (column.is("answer")) return 70;
  if (
    NAMES.identifier.test(own) ||
    NAMES.aside.test(words) ||
    isVerdict ||
    /\b(?:step|score|reward)s?\b/.test(own)
  )
    return 0;
  const isAnswer = NAMES.answer.test(own) || /^(?:solution|output|response)$/.test(own.split(" ").at(-1)!);
  if (NAMES.reference.test(words) && !NAMES.problem.test(own)) {
    const isOnlyThat =
      /^(?:gts?|gold|(?:ground ?)?truth|references?|targets?|expected|ideal|标准答案|参考答案)$/.test(own);
    if (isOnlyThat || isAnswer) return column.isNested ? 75 : 80;
    // A label or `correct` may as well be a topic or a grade.
    if (/^(?:labels?|correct)$/.test(own))
      return column.share((text) => /\d|^\(?[A-J]\)?$/.test(text)) > 0.5 &&
        !present.some((value) => typeof value === "number")
        ? 40
        : 10;
    return column.worked >= 0.3 ? 35 : 10;
  }
  if (column.is("output") && column.worked < 0.3) return 10;
  if (NAMES.generated.test(words) || NAMES.reply.test(words) || (kind !== "text" && !isAnswer)) return 0;
  if (/^(?:answers?|ans|答案|antwort|respuesta|réponse|ответ)$/.test(own)) return 60;
  if (own === "solution") return 50;
  return isAnswer ? 20 : column.worked < 0.3 ? 10 : 0;
}
