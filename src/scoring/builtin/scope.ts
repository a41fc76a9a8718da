import type { StepCheck } from "../../checks/types";
import type { Solution } from "../../solution/types";
import { sum } from "../../support/numbers";
import { WORD_KINDS } from "./lexicon";
import { profileText } from "./text-profile";

/** Kinds of text that the bundled model has not learnt, each with what the user is told. */
export const UNFAMILIAR = {
  "other-language": "This text does not look like English, and the model has learnt only English.",
  "no-mathematics": "This text has little or no mathematics, and the model has learnt nothing else.",
};
export type Unfamiliar = keyof typeof UNFAMILIAR;

/** Enough of a long solution to tell what it is. */
const SAMPLE_LENGTH = 700;
const GLUE = WORD_KINDS.indexOf("glue");

export function unfamiliarKind({ problem, steps }: Solution, checks: StepCheck[]): Unfamiliar | null {
  const opening = `${problem.slice(0, SAMPLE_LENGTH / 2)}\n${steps
    .slice(0, 12)
    .map((step) => step.slice(0, SAMPLE_LENGTH / 4))
    .join("\n")}`;
  const prose = opening.replace(/\[asy\][^]*?(?:\[\/asy\]|\n(?=[A-Z]))/, "");
  const { words, commands, kinds, foreignLetters } = profileText(prose);
  const wordCount = words.length - commands;
  // About a third of English is its commonest words; a few of them are words of other languages too.
  const englishWords =
    kinds[GLUE] -
    (prose.match(/\b(?:in|so|an|on|is|was|will|to|of|he|has|be|for|at|or|by|we|as)\b/gi)?.length ?? 0);
  if (
    foreignLetters > Math.max(8, wordCount) ||
    (wordCount >= 20 && englishWords < 0.02 * wordCount && sum(kinds) - kinds[GLUE] < 0.08 * wordCount)
  )
    return "other-language";
  const hasWorking = checks.some(({ verified, findings }) => verified + findings.length > 0);
  const mathematical = steps.filter((step) => MATHEMATICS.test(step)).length;
  const isMathProblem =
    /\d[^]*\d|\$[^$]+\$|\\\(/.test(problem) &&
    /\?|\b(?:find|compute|determine|prove|calculate|solve)\b/i.test(problem);
  const hasNumbers = steps.some((step) => /[a-z] \W?\d/.test(step.replace(/step \d+/gi, "")));
  return hasWorking || mathematical >= Math.max(1, steps.length / 10) || (isMathProblem && hasNumbers)
    ? null
    : "no-mathematics";
}

const MATHEMATICS =
  /[\w)}] ?[=≈≤≥≡] ?[-\w($\\]|\d ?[+×*÷^] ?\$?\d|\\[([]|\\boxed|\\frac|\$[a-zA-Z\\][^$\n]{0,80}\$/;
