import { ENGLISH } from "../../checks/words/english";
import { musesAloud } from "../../checks/words/musing";
import { languageOf } from "../../checks/words/recognise";
import { sum } from "../../support/numbers";
import { isSettled } from "./features/checked";
import type { Seen } from "./features/feature";
import { hasMathematics, looksForeign } from "./first-scope";

/** Kinds of text that the bundled model has not learnt, each with what the user is told. */
export const UNFAMILIAR = {
  "other-language": "This text does not look like English, and the model was trained only on English.",
  code: "This text is largely code or tool calls, and the model was trained only on mathematics.",
  "no-mathematics": "This text has little or no mathematics, and the model was trained on nothing else.",
  "other-subject": "This text's words are unlike those of the mathematics that the model was trained on.",
  "other-base":
    "This problem's calculations are in another base, and the model would read them as in base ten.",
  "long-trace":
    "This is a long trace. The model was trained on short solutions, so it gives no scores. The exact checks still ran.",
};
export type Unfamiliar = keyof typeof UNFAMILIAR;

export const VOCABULARY_BUCKETS = 2 ** 16;
/** A word's weight is stored in whole parts of this. */
export const WEIGHT_UNIT = 1 / 16;

/** How far a solution is from what the model was trained on, in three ways. */
export interface Distances {
  /** The mean, over its different words, of the log-odds that a text with the word is not mathematics. */
  words: number;
  /** The share of its characters that are in lines of code or of JSON. */
  code: number;
  /** The characters in its steps, of which those that the checks settle count a tenth. Thinking aloud counts twice. */
  length: number;
}

/** What was measured on the training data: each word's weight, and the distances that hardly any of it exceeds. */
export interface Scope {
  weights: Int8Array;
  limits: Distances;
}

/** Why the model cannot judge a solution; empty if it can. A model of version 1 has no `scope`. */
export function unfamiliarKinds(seen: Seen, scope: Scope | null): Unfamiliar[] {
  const { solution, checks } = seen;
  if (!scope)
    return looksForeign(solution)
      ? ["other-language"]
      : hasMathematics(solution, checks)
        ? []
        : ["no-mathematics"];
  const distances = distancesOf(seen, scope.weights);
  const isBeyond = (way: keyof Distances): boolean => distances[way] > scope.limits[way];
  // Each of these makes those after it meaningless: a foreign text's words are all unknown.
  const subjects: [Unfamiliar, () => boolean][] = [
    ["code", () => isBeyond("code")],
    ["other-language", () => languageOf(solution) !== ENGLISH],
    ["no-mathematics", () => !hasMathematics(solution, checks)],
    ["other-base", () => hasUnmarkedNumerals(solution.problem)],
    ["other-subject", () => isBeyond("words")],
  ];
  const [subject] = subjects.find(([, applies]) => applies()) ?? [];
  const kinds = subject ? [subject] : [];
  return isBeyond("length") ? [...kinds, "long-trace"] : kinds;
}

/** A sum that is said to be in another base, with nothing on its numerals to show it. */
function hasUnmarkedNumerals(problem: string): boolean {
  return (
    /\bbase[- ]?\$?(?!10\b)\d/i.test(problem) &&
    /[\dA-F] ?[-+*×] ?[\dA-F]/.test(problem.replace(/base-/gi, "")) &&
    !/[_^]/.test(problem)
  );
}

export function vocabularyOf({ problem, profiles }: Seen): Set<number> {
  const buckets = new Set<number>();
  for (const { words } of [problem, ...profiles])
    for (const word of words) buckets.add(word % VOCABULARY_BUCKETS);
  return buckets;
}

/** A few odd words in a very short text say little, so each text is given some ordinary ones. */
const ORDINARY = { words: 15, weight: -1 };

export function distancesOf(seen: Seen, weights: Int8Array): Distances {
  const { steps } = seen.solution;
  const vocabulary = vocabularyOf(seen);
  let odds = ORDINARY.words * ORDINARY.weight;
  for (const bucket of vocabulary) odds += weights[bucket] * WEIGHT_UNIT;
  return {
    words: odds / (vocabulary.size + ORDINARY.words),
    code: sum(steps.map(codeLength)) / (sum(steps.map(({ length }) => length)) + 1),
    length:
      sum(steps.map((step, at) => (isSettled(seen.checks[at]) ? step.length / 10 : step.length))) *
      (musesAloud(steps) ? 2 : 1),
  };
}

const CODE_SIGNS = [
  /\b[a-z]{2,}_[a-z]{2,}|\b[a-z]{2,}[A-Z][a-z]+\b/, // snake_case, camelCase
  /\b[a-z]{2,}\.[a-z]{2,}\(|[a-z]{2}\[[\w:+ -]{1,20}\]/, // a method, an index
  /[=!+]= |\(\)|": ?["[{\d]|[;{]\s*$/,
  /^\s*(?:```|(?:def|class|import|return|elif|print|#include|public|func|fn)\b)/,
];
const CODE_LINE = new RegExp(CODE_SIGNS.map(({ source }) => source).join("|"));

/** A figure's drawing code is part of many a human solution. */
const DRAWING = /\[asy\][^]{0,4000}?\[\/asy\]/g;

function codeLength(step: string): number {
  const lines = (step.includes("[/asy]") ? step.replace(DRAWING, "") : step).split("\n");
  return sum(
    lines.map((line) => (!/\\[a-z([]/.test(line) && CODE_LINE.test(line.slice(0, 300)) ? line.length : 0)),
  );
}
