import { WORD_KINDS } from "../lexicon";
import type { TextProfile } from "../text-profile";
import { damped, forEach, group } from "./feature";

export const text = group(
  "text",
  false,
  ({ profiles }) =>
    (step) =>
      profiles[step],
  {
    words: ({ words, commands }) => damped(words.length - commands) - 2.5,
    commands: ({ commands }) => damped(commands) / 2,
    numbers: ({ numbers }) => damped(numbers.length) - 1.5,
    equalsSigns: ({ equalsSigns }) => damped(equalsSigns),
    sentences: ({ sentences }) => damped(sentences),
    variables: ({ variables }) => damped(variables.size),
    longestNumber: ({ numbers }) =>
      damped(numbers.reduce((most, number) => Math.max(most, number.length), 0)) - 1,
    noNumbers: ({ numbers }) => numbers.length === 0,
    noEqualsSigns: ({ equalsSigns }) => equalsSigns === 0,
    wordShare: ({ words, commands, length }) => (6 * (words.length - commands)) / (length + 10) - 0.6,
  },
);

export const kinds = group(
  "words",
  false,
  ({ profiles }) =>
    (step) =>
      profiles[step],
  forEach(WORD_KINDS, (_, at) => (profile: TextProfile) => damped(profile.kinds[at])),
);

const fresh = <T>(items: Iterable<T>, seen: Set<T>): T[] =>
  [...items].filter((item) => !seen.has(item) && seen.add(item));

/** How much of each step, taken in order, is new: a step that only restates the problem is seldom wrong. */
export const novelty = group(
  "new",
  false,
  ({ problem, profiles }) => {
    const given = new Set(problem.words);
    const met = {
      words: new Set(given),
      numbers: new Set(problem.numbers),
      variables: new Set(problem.variables),
    };
    const lastUse = new Map(
      profiles.flatMap((profile, at) => profile.numbers.map((number) => [number, at] as const)),
    );
    let stepsWithNewNumbers = 0;
    return (step) => {
      const profile = profiles[step];
      const numbers = fresh(profile.numbers, met.numbers);
      return {
        size: profile.words.length + 2,
        words: fresh(profile.words, met.words).length,
        givenWords: profile.words.filter((word) => given.has(word)).length,
        numbers: numbers.length,
        reused: numbers.filter((number) => lastUse.get(number)! > step).length,
        isFirstWithNumbers: numbers.length > 0 && stepsWithNewNumbers++ === 0,
        variables: fresh(profile.variables, met.variables).length,
      };
    };
  },
  {
    words: ({ words }) => damped(words) - 1.5,
    wordShare: ({ words, size }) => words / size,
    givenShare: ({ givenWords, size }) => givenWords / size,
    numbers: ({ numbers }) => damped(numbers),
    reusedNumbers: ({ reused }) => damped(reused),
    droppedNumbers: ({ numbers, reused }) => damped(numbers - reused),
    firstNumbers: ({ isFirstWithNumbers }) => isFirstWithNumbers,
    variables: ({ variables }) => damped(variables),
  },
);
