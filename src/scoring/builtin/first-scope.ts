import type { StepCheck } from "../../checks/types";
import type { Solution } from "../../solution/types";

// Models of version 1 decline a solution by these two tests alone, so they are frozen. Later ones use the second too.

/** Of the problem, and of each of the first steps: enough to tell the language. */
const SAMPLE_LENGTH = 200;
const SAMPLE_STEPS = 5;

/** Common words that other languages do not share. */
const ENGLISH =
  /\b(?:the|and|that|this|with|from|are|have|what|how|find|then|she|they|it|each|many|answer|gives?|get|let|since|total)\b/gi;
/** The commonest words of other languages in the Latin alphabet. */
const OTHER =
  /(?<![\w\\])(?:el|la|los|las|que|es|por|para|como|una|der|und|ist|das|ein|eine|wir|wie|le|les|et|est|une|des|nous|donc|il|di|che|sono|um|uma|com|het|een|van|och|att|jest|się|bir|ve|dan|yang|adalah)(?=[ ,.])/gi;
const OTHER_LETTERS = /[à-öø-\u024f\u0400-\u1fff\u3040-\ud7ff]/g;
const MATHEMATICS =
  /[\w)}%] ?[=≈≤≥≡] ?[-−\w($\\]|(?:\d|\b[a-z]|\d[a-z]) ?[+×*÷^<>] ?[-−$]?\d|\\[([]|\\boxed|\\frac|\$[a-zA-Z\\][^$\n]{0,80}\$/;

export function looksForeign({ problem, steps }: Solution): boolean {
  const sample = [problem, ...steps.slice(0, SAMPLE_STEPS)]
    .map((text) => text.slice(0, SAMPLE_LENGTH))
    .join("\n");
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  const [english, other] = [count(ENGLISH), count(OTHER) + count(OTHER_LETTERS) / 3];
  // A language that we have no list for shows by its many words, of which none is English.
  return other > english + 1 || (english === 0 && count(/(?<![\\\w])[a-z]{4,}/gi) >= 25);
}

export function hasMathematics({ problem, steps }: Solution, checks: StepCheck[]): boolean {
  if (checks.some(({ verified, findings }) => verified + findings.length > 0)) return true;
  if (steps.filter((step) => MATHEMATICS.test(step)).length >= Math.max(1, steps.length / 10)) return true;
  // The first steps of a solution may be all words.
  const asksForNumber =
    /\d/.test(problem) &&
    /\bhow (?:many|much|long|far|old)|\b(?:find|compute|calculate|probability)\b/i.test(problem);
  return asksForNumber || MATHEMATICS.test(problem);
}
