// What a text is, by its looks. Each sign reads only the ends of a long text.

const WORD = /(?<![\\\p{L}])\p{L}{2,}/gu;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/gu;
const CALCULATES = /[\w)}] ?(?:[-+*/×÷·^]|\\times|\\cdot|\\div) ?[\w$(\\][^=\n]{0,60}=[^=]/;
const CONCLUDES =
  /\\boxed|\\fbox|####\s*[^\sA-Za-z#*]|<answer>|\banswer\b[*_]{0,2}(?: is|:| ?=)|\bfinal answer\b|(?:^|\n)A: |答案[是为：:]/i;
const ASKS =
  /[?？؟]|(?:^|[.:!,$\n] *)(?:find|compute|calculate|solve|evaluate|simplify|determine|prove|show that|write|explain|describe|implement|give|express|convert|how (?:many|much)|what is)\b|求|多少/i;
const JUDGES =
  /\b(?:the|this|both) (?:given |provided )?(?:response|student|assistant|model|candidate)s?(?:'s \w+)? (?:is|are|was|has|\w+ly|\w+s)\b|\b(?:solution|step \d+|reasoning) (?:is|looks) (?:in)?correct\b/i;

const ends = (text: string): string =>
  text.length > 2000 ? `${text.slice(0, 1200)}\n${text.slice(-800)}` : text;

export function wordCount(text: string): number {
  const seen = ends(text);
  return (seen.match(WORD)?.length ?? 0) + (seen.match(UNSPACED)?.length ?? 0) / 2;
}

/** More than an answer or a name: sentences, or lines of calculation. */
export function isWorked(text: string): boolean {
  if (text.length < 12) return false;
  const words = wordCount(text);
  if (words >= 8 && /[\s\p{sc=Han}]/u.test(ends(text))) return true;
  const equations = ends(text)
    .split(/[\n.;] |\n/)
    .filter((line) => line.includes("=")).length;
  return calculates(text)
    ? words >= 2 || equations > 1 || text.includes("\n")
    : words >= 4 && /\S\n+\S/.test(text);
}

export const calculates = (text: string): boolean => CALCULATES.test(ends(text));

/** It ends by stating a final answer. */
export const concludes = (text: string): boolean => CONCLUDES.test(text.slice(-300));

export const asks = (text: string): boolean => ASKS.test(ends(text));

/** It speaks of a solution rather than being one. */
export const judges = (text: string): boolean => JUDGES.test(text.slice(0, 400));

/** Letters and digits alone, so that two copies of a text match however each was cut, marked or numbered. */
export function squeezed(text: string): string {
  return text
    .replace(/^[#*\s]*(?:step ?\d+[:.]|\d+[.)] )/gim, "")
    .replace(/<\/?think>|[^\p{L}\p{N}]+/gu, "")
    .toLowerCase();
}

export function shareOf<T>(items: T[], test: (item: T, at: number) => unknown): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}
