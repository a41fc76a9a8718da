import { answersEqual } from "../answers";
import type { CandidateAnswer } from "./types";

const NUMBER = String.raw`-?\d+(?:,\d{3})*(?:\.\d+)?(?:\/\d+)?`;
const FORMULA = String.raw`\\\((?:(?!\\\))[^\n]){1,80}\\\)|\$[^$\n]{1,80}\$`;
/** What follows a value that is a result, and not the start of more working. */
const SETTLED = String.raw`(?!\s*(?:[-+*/×·^=(√!]|\\(?:times|cdot|sqrt|pi|div|frac)|[.,]?\d)|[a-zπ])`;
/** A value, or a short sum that ends in one: "m + n = 25 + 8 = 33". */
const VALUE = String.raw`(?:\*\*)?(${FORMULA}|(?:[^=\n.,;?]{1,40}=\s*){0,3}${NUMBER}${SETTLED}|\(?[A-J]\)?(?![\w'’ ]))`;
const HEDGES = String.raw`(?:(?:indeed|just|simply|still|likely|probably|actually|approximately|about|then|also)\s+)*`;
const ANNOUNCED = new RegExp(
  String.raw`(?:\b[Aa]nswer(?: (?:here|then))?(?: (?:is|(?:would|should|must|might|will|could|may) be|seems to be|remains)\b:?|\**\s*[:=]\**|(?= \w+ ?=| \d))|答案(?:应该|可能|就)?[是为][:：]?)\s*${HEDGES}${VALUE}`,
  "g",
);
const BOXED = /\\boxed\s*\{((?:[^{}]|\{(?:[^{}]|\{[^{}]{0,80}\}){0,80}\}){1,120})\}/g;
/** In these, an answer is supposed or quoted, and not put forward. */
const SUPPOSED = /\b(?:if|whether|suppose|assum(?:e|ing)|e\.g\.|for example|not|unless)\b[^.,;\n]{0,50}$/i;
const ASKED =
  /\b(?:find|compute|what is|determine|calculate)(?: the value of)? \$?(?:\\\()?\s*([a-z](?:\s*[-+]?\s*[a-z]){1,3})\s*[.?]?\s*(?:\$|\\\))/gi;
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
    statedIn(text, [BOXED, ANNOUNCED, ...asked])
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

/** "Find m + n" makes "m + n = 33" an answer. */
function askedFor(problem: string): RegExp[] {
  const name = [...problem.slice(-300).matchAll(ASKED)].at(-1)?.[1].replace(/\s/g, "");
  if (!name) return [];
  const spaced = [...name].map((sign) => sign.replace("+", "\\+")).join(" ?");
  const value = String.raw`((?:[\d\s+*×-]{1,40}=\s*){0,2}${NUMBER}${SETTLED})`;
  return [
    new RegExp(
      String.raw`(?<![\w+*^/-] ?[+*/-] ?|\w)${spaced} ?(?:\\\)|\$)? ?(?:=|is|would be) ?(?:\\\(|\$)? ?${value}`,
      "g",
    ),
  ];
}

function statedIn(step: string, patterns: RegExp[]): string[] {
  return patterns
    .flatMap((pattern) => [...step.matchAll(pattern)])
    .filter(({ index }) => !SUPPOSED.test(step.slice(Math.max(0, index - 70), index)))
    .sort((a, b) => a.index - b.index)
    .map(([, value]) =>
      value
        .replace(/^(?:\\\(|\$)|(?:\\\)|\$)$/g, "")
        .split("=")
        .at(-1)!
        .trim(),
    )
    .filter((value) => /\d|^\(?[A-J]\)?$|\\(?:pi|text|infty)/.test(value) && !value.includes("\\boxed"));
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
