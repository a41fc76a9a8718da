import type { Solution } from "../solution/types";
import { compareAnswers, finalOf } from "./compare/equal";
import { Comparison, TooMuchWork, type Verdict } from "./compare/verdict";
import { isInWords, sameWords } from "./compare/words";
import { isEcho } from "./echo";
import { optionsOf } from "./extract/choices";
import { hedgeIn } from "./extract/hedges";
import { listedAnswers } from "./extract/several";
import { NUMBER_IN_WORDS } from "./number-words";
import { choiceIn, lettersOf } from "./read/choice";
import { MAX_LENGTH, readAnswer } from "./read/forms";

export interface Judgement {
  /** Null where we cannot tell. */
  correct: Verdict;
  /** Why it is null, or why it is false although it may hold the right value. */
  reason?: string;
}

/** Words that may say a number, or a set of them. */
const COUNTS = new RegExp(
  String.raw`\d|${NUMBER_IN_WORDS}|\b(?:no|none|nothing|half|twice|once|double|triple|dozen|first|second|third|\w+th|all|any|every|same|equal)\b`,
  "i",
);

const unknown = (reason: string): Judgement => ({ correct: null, reason });
const refused = (reason: string): Judgement => ({ correct: false, reason });

/** Whether an extracted answer is right. `solution` is the one that gave it. */
export const gradeAnswer = (answer: string, gold: string, solution?: Solution): Verdict =>
  judgeAnswer(answer, gold, solution).correct;

export function judgeAnswer(answer: string, writtenGold: string, solution?: Solution): Judgement {
  const [gold, problem] = [finalOf(writtenGold), solution?.problem ?? ""];
  if (!readAnswer(gold)) return unknown("the gold answer is empty");
  const hedge = answer === gold ? null : hedgeIn(answer);
  if (hedge && hedge !== hedgeIn(gold) && !mayHedge(gold, hedge)) return refused(`the answer is ${hedge}`);
  let correct: Verdict;
  try {
    correct = compareAnswers(hedge ? answer : finalOf(answer), gold, new Comparison(problem, true), solution);
  } catch (error) {
    if (error instanceof TooMuchWork) return unknown("comparing the answers would take too much work");
    throw error;
  }
  if (correct)
    return isEcho(answer, gold, problem) ? refused("the answer only restates the problem") : { correct };
  if (listedAnswers(answer) && (correct === false || readAnswer(gold)!.form !== "collection"))
    return refused("the reply gives several answers");
  if (Math.max(answer.length, gold.length) > MAX_LENGTH)
    return unknown(`an answer of over ${MAX_LENGTH} characters is not compared`);
  if (/^\(?[A-J]\)?$/.test(gold)) return judgeAgainstLetter(answer, solution);
  if (isInWords(gold)) {
    correct = sameWords(answer, gold);
    return correct === null ? unknown("the gold answer is in words, and these are other words") : { correct };
  }
  if (
    correct === false &&
    choiceIn(answer)?.rest === "" &&
    !choiceIn(gold) &&
    optionsOf(problem).size === 0 &&
    !lettersOf(gold)
  )
    return unknown("the answer is an option's letter, and the problem lists no options");
  if (
    correct === null &&
    isInWords(answer) &&
    !/[a-z]/i.test(gold.replace(/\\[a-z]+/g, "")) &&
    !COUNTS.test(answer)
  )
    return refused("the answer is words, where a number is wanted");
  return correct === null ? unknown("the two answers are in forms that cannot be compared") : { correct };
}

/** "At least 5" may be the way to say x ≥ 5. */
const mayHedge = (gold: string, hedge: string): boolean =>
  hedge === "only a bound" && readAnswer(gold)!.form !== "value";

/** For an answer that is not that letter, nor its option. */
function judgeAgainstLetter(answer: string, solution?: Solution): Judgement {
  const namesLetters =
    choiceIn(answer) || lettersOf(answer) || /^\W*[A-J]\b(?! [a-z]{3})|\([A-J]\)/.test(answer);
  if (namesLetters || !solution) return { correct: false };
  if (optionsOf(solution.problem).size === 0)
    return unknown("the gold answer is an option's letter, and the problem lists no options");
  return isInWords(answer) ? unknown("the answer is in other words than the options") : { correct: false };
}
