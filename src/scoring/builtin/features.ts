import { NO_TALLIES, type StepCheck, TALLIES } from "../../checks/types";
import type { Solution } from "../../solution/types";
import { sum } from "../../support/numbers";
import { WORD_KINDS } from "./lexicon";
import type { StepInput } from "./network";
import { profileText, type TextProfile } from "./text-profile";

/** Raise it with any change to what a feature means: a trained model fits only the features it was trained on. */
export const FEATURES_VERSION = 1;
export const WORD_BUCKETS = 2 ** 15;

/** The first features tell a step's position and length; those up to CONTEXT_FEATURES, its surroundings. */
export const PLACE_FEATURES = 12;
export const CONTEXT_FEATURES = 82;

const HINT_KINDS = ["new-number", "unused-given", "repeat", "answer"];
const REASON = WORD_KINDS.indexOf("reason");
const DOUBT_KINDS = (["hedge", "retreat", "contrast", "impasse", "shortcut"] as const).map((kind) =>
  WORD_KINDS.indexOf(kind),
);
const DOUBT_TALLIES = [
  "looseRewrites",
  "doubtfulRewrites",
  "looseEquations",
  "looseValues",
  "looseSubstitutions",
  "excused",
] as const;

const UNCHECKED_TALLIES = [
  ...DOUBT_TALLIES,
  "newEquations",
  "assertedValues",
  "redefinitions",
  "newNumbers",
] as const;

/** Counts matter less the higher they are. */
const DAMPED = Float64Array.from({ length: 256 }, (_, count) => Math.log1p(count));
const damped = (count: number): number => DAMPED[Math.min(count, 255)];

/** The model's inputs for each step. They draw on the whole solution: "however" in one step tells of the last. */
export function featuresOf(solution: Solution, checks: StepCheck[]): StepInput[] {
  const problem = profileText(solution.problem);
  const profiles = solution.steps.map(profileText);
  const signals = profiles.map((profile, at) => signalsOf(profile, checks[at]));
  const totals = signals[0]?.map((_, signal) => sum(signals.map((step) => step[signal])));
  const before = totals?.map(() => 0);
  const shared = [
    ...problemFeatures(problem),
    ...solutionFeatures(profiles),
    ...traceFeatures(solution.steps),
  ];
  const novelty = noveltyTracker(problem, profiles);
  const meanLength = sum(profiles.map(({ length }) => length)) / profiles.length;
  return profiles.map((profile, at) => {
    const dense = placeFeatures(at, profiles.length, profile.length, meanLength).concat(shared);
    signals[at].forEach((own, signal) => {
      // A proved error often comes of an earlier one, but that is no mark against working that holds.
      const looksAhead = signal !== FINDINGS_SIGNAL || !isSettled(checks[at]);
      const previous = at > 0 ? signals[at - 1][signal] : 0;
      const next = looksAhead && at + 1 < signals.length ? signals[at + 1][signal] : 0;
      const later = looksAhead ? totals[signal] - before[signal] - own : 0;
      dense.push(
        damped(previous),
        damped(next),
        damped(Math.min(before[signal], 20)) / 2,
        damped(Math.min(later, 20)) / 2,
      );
      before[signal] += own;
    });
    addTextFeatures(dense, profile);
    addCheckFeatures(dense, checks[at]);
    dense.push(...novelty(at));
    return { dense: new Float32Array(dense), words: bucketsOf(profile) };
  });
}

function placeFeatures(at: number, steps: number, length: number, meanLength: number): number[] {
  const fromEnd = steps - 1 - at;
  return [
    Number(at === 0),
    Number(at === 1),
    Number(at === 2),
    Number(at === 3),
    Number(fromEnd === 0),
    Number(fromEnd === 1),
    Math.log1p(Math.min(at, 40)) - 1.5,
    Math.log1p(Math.min(fromEnd, 40)) - 1.5,
    Math.log(Math.min(steps, 40)) - 2,
    at / steps - 0.5,
    Math.log(length + 20) - 5,
    Math.log((length + 20) / (meanLength + 20)),
  ];
}

function addTextFeatures(dense: number[], profile: TextProfile): void {
  const { words, kinds, numbers, variables, commands, equalsSigns, sentences, length } = profile;
  const longest = numbers.reduce((most, number) => Math.max(most, number.length), 0);
  dense.push(
    damped(words.length - commands) - 2.5,
    damped(commands) / 2,
    damped(numbers.length) - 1.5,
    damped(equalsSigns),
    damped(sentences),
    damped(variables.size),
    damped(longest) - 1,
    Number(numbers.length === 0),
    Number(equalsSigns === 0),
    (6 * (words.length - commands)) / (length + 10) - 0.6,
  );
  for (const count of kinds) dense.push(damped(count));
}

/** Its calculations hold, and the checks left nothing in it unaccounted for. */
function isSettled({ findings, verified, tallies = NO_TALLIES }: StepCheck): boolean {
  return verified > 0 && findings.length === 0 && UNCHECKED_TALLIES.every((tally) => tallies[tally] === 0);
}

function addCheckFeatures(dense: number[], check: StepCheck): void {
  const { findings, hints, verified, tallies = NO_TALLIES } = check;
  const formulas = tallies.formulas + tallies.unreadFormulas;
  dense.push(verified / (formulas + 1), Number(isSettled(check)));
  dense.push(
    findings.length > 0 ? 3 : 0,
    Number(findings.length > 1),
    damped(verified),
    Number(verified > 0),
  );
  for (const kind of HINT_KINDS) dense.push(Number(hints.some((hint) => hint.kind === kind)));
  for (const tally of TALLIES) dense.push(damped(tallies[tally]));
}

const FINDINGS_SIGNAL = 0;

/** What a step's neighbours are told about it. */
function signalsOf(
  { kinds, equalsSigns }: TextProfile,
  { findings, verified, tallies = NO_TALLIES }: StepCheck,
): number[] {
  return [
    findings.length,
    verified,
    equalsSigns,
    sum(DOUBT_TALLIES.map((tally) => tallies[tally])),
    tallies.failsAnswer,
    tallies.fitsAnswer,
    tallies.newNumbers,
    kinds[REASON],
    ...DOUBT_KINDS.map((kind) => kinds[kind]),
  ];
}

const SUBJECT_KINDS = (
  [
    "extreme",
    "counting",
    "probability",
    "geometry",
    "integers",
    "game",
    "proof",
    "comparison",
    "universal",
  ] as const
).map((kind) => WORD_KINDS.indexOf(kind));

function problemFeatures({ length, numbers, commands, variables, kinds }: TextProfile): number[] {
  const sizes = [
    Math.log(length + 20) - 5.3,
    damped(numbers.length) - 1.7,
    damped(commands) / 2,
    damped(variables.size) / 2,
  ];
  return [...sizes, ...SUBJECT_KINDS.map((kind) => damped(kinds[kind]) / 2)];
}

function solutionFeatures(profiles: TextProfile[]): number[] {
  const length = sum(profiles.map((profile) => profile.length)) + 50;
  const share = (count: (profile: TextProfile) => number): number => sum(profiles.map(count)) / length;
  return [
    6 * share(({ words, commands }) => words.length - commands) - 0.6,
    50 * share(({ equalsSigns }) => equalsSigns) - 0.5,
    10 * share(({ numbers }) => numbers.length) - 0.4,
  ];
}

const MUSES = /^\W*(?:but )?(?:wait|hmm|okay|alright|alternatively|let me|hold on)\b/i;

/** How far it is a model thinking aloud, in which doubts and length say little. Both are 0 for most solutions. */
function traceFeatures(steps: string[]): number[] {
  const musings = steps.filter((step) => MUSES.test(step.slice(0, 40))).length;
  return [
    Math.min(2, (8 * Math.max(0, musings - 1)) / (steps.length + 10)),
    Math.log(Math.max(1, Math.min(steps.length, 200) / 20)),
  ];
}

/** How much of each step, taken in order, is new: a step that only restates the problem is seldom wrong. */
function noveltyTracker(problem: TextProfile, profiles: TextProfile[]): (at: number) => number[] {
  const givenWords = new Set(problem.words);
  const [words, numbers, variables] = [
    new Set(problem.words),
    new Set(problem.numbers),
    new Set(problem.variables),
  ];
  const lastUse = new Map(
    profiles.flatMap((profile, at) => profile.numbers.map((number) => [number, at] as const)),
  );
  const fresh = <T>(items: Iterable<T>, seen: Set<T>): T[] =>
    [...items].filter((item) => !seen.has(item) && seen.add(item));
  let stepsWithNewNumbers = 0;
  return (at) => {
    const profile = profiles[at];
    const [newWords, newNumbers] = [fresh(profile.words, words).length, fresh(profile.numbers, numbers)];
    const reused = newNumbers.filter((number) => lastUse.get(number)! > at).length;
    const isFirstWithNew = newNumbers.length > 0 && stepsWithNewNumbers++ === 0;
    return [
      damped(newWords) - 1.5,
      newWords / (profile.words.length + 2),
      profile.words.filter((word) => givenWords.has(word)).length / (profile.words.length + 2),
      damped(newNumbers.length),
      damped(reused),
      damped(newNumbers.length - reused),
      Number(isFirstWithNew),
      damped(fresh(profile.variables, variables).length),
    ];
  };
}

/** Each word and pair of words once, hashed. */
function bucketsOf({ words }: TextProfile): Uint16Array {
  const buckets = new Set<number>();
  words.forEach((word, at) => {
    buckets.add(word % WORD_BUCKETS);
    if (at > 0) buckets.add((Math.imul(words[at - 1] ^ (word << 1), 0x9e3779b1) >>> 17) % WORD_BUCKETS);
  });
  return new Uint16Array([...buckets]);
}
