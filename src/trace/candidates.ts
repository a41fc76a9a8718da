import { answersEqual, askedFor, proposedAnswers, SETTLED } from "../answers";
import type { CandidateAnswer } from "./types";

const SAYS_RESULT = String.raw`(?:=|≈|→|\b(?:is|are|be|gets?|gives?|equals|yields|total(?: of)?|has|have)\b|[:是为得{])[\s*$]*(?:\\[([])?\s*`;
const LONGEST = 40;
const CONCLUDES = /\b(?:so|thus|therefore|hence|total|then)\b|所以|因此/i;

/** The answers that the steps put forward, where each differs from the one before; and where the final one is reached. */
export function candidatesIn(
  problem: string,
  steps: string[],
  final: string | null,
  replyStart: number,
): { answers: CandidateAnswer[]; firstAt: number | null } {
  const equalities = new Map<string, boolean>();
  const asked = askedFor(problem);
  // On the way to "m + n", a writer calls the fraction m/n the answer too.
  const fits = (answer: string): boolean =>
    answer.length <= LONGEST && (asked.length === 0 || !/\/|frac|sqrt/.test(answer));
  const stated = steps.flatMap((text, step) =>
    proposedAnswers(text, asked)
      // A reply boxes its lemmas too.
      .filter((answer) => (final !== null && isSame(answer, final)) || (step < replyStart && fits(answer)))
      .map((answer) => ({ step, answer })),
  );
  function isSame(a: string, b: string): boolean {
    const key = `${a}\n${b}`;
    return a === b || (equalities.get(key) ?? equalities.set(key, answersEqual(a, b)).get(key)!);
  }

  let firstAt: number | null = null;
  if (final !== null) {
    const said = stated.find(({ answer }) => isSame(answer, final))?.step ?? lastMention(steps, final);
    firstAt = reachedAt(problem, steps.slice(0, said), final) ?? said;
    stated.push({ step: firstAt, answer: final });
  }
  const answers: CandidateAnswer[] = [];
  for (const next of stated.sort((a, b) => a.step - b.step))
    if (answers.length === 0 || !isSame(answers.at(-1)!.answer, next.answer)) answers.push(next);
  return { answers, firstAt };
}

function lastMention(steps: string[], answer: string): number {
  const step = steps.findLastIndex((text) => text.includes(answer));
  return step < 0 ? steps.length - 1 : step;
}

/**
 * The first step that arrives at the value without calling it the answer. A value that could turn up by chance,
 * such as 2 or one that the problem gives, must stand in a conclusion about what was asked.
 */
function reachedAt(problem: string, steps: string[], answer: string): number | undefined {
  const spelt = spellingsOf(answer);
  const result = new RegExp(`${SAYS_RESULT}(?:${spelt})${SETTLED}`, "g");
  const isRare =
    answer.replace(/^0+|0+$|[^\da-z]/gi, "").length >= 3 &&
    !new RegExp(`(?<!\\d)(?:${spelt})(?!\\d)`).test(problem);
  const question = problem
    .trim()
    .split(/(?<=[.?!])\s+(?=[A-Z])/)
    .at(-1)!;
  const topics = new Set(question.toLowerCase().match(/\p{L}{5,}/gu) ?? []);
  const isAboutQuestion = (sentence: string): boolean =>
    new Set(
      sentence
        .toLowerCase()
        .match(/\p{L}{5,}/gu)
        ?.filter((word) => topics.has(word)),
    ).size >= Math.min(2, Math.max(1, topics.size));
  const step = steps.findIndex((text) =>
    [...text.matchAll(result)].some(({ 0: match, index }) => {
      const before = text
        .slice(Math.max(0, index - 200), index)
        .split(/[.?!]\s/)
        .at(-1)!;
      const sentence = before + text.slice(index, index + match.length + 80).split(/[.?!]\s/)[0];
      return isRare || (CONCLUDES.test(before) && isAboutQuestion(sentence));
    }),
  );
  return step < 0 ? undefined : step;
}

/** A pattern for the ways in which a trace writes the value: with or without spaces, commas, leading zeros or LaTeX. */
function spellingsOf(answer: string): string {
  const plain = answer.replace(/\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}/g, "$1/$2");
  const ways = [answer, plain, answer.replace(/\\[dt]frac/g, "\\frac"), answer.replace(/^0+(?=\d)/, "")];
  const pattern = (way: string): string =>
    [...way.slice(0, 100).replace(/\s|(?<=\d),(?=\d{3})/g, "")]
      .map((sign) =>
        sign.replace(/[^\p{L}\d]/u, (each) => (/[\\^$.*+?()[\]{}|]/.test(each) ? `\\${each}` : each)),
      )
      .join("[ ,]?");
  return [...new Set(ways.map(pattern))].join("|");
}
