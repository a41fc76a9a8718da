import { sum } from "../../../support/numbers";
import { WORD_KINDS } from "../lexicon";
import type { TextProfile } from "../text-profile";
import { damped, forEach, group, sharedGroup } from "./feature";

export const place = group(
  "place",
  true,
  ({ profiles }) => {
    const steps = profiles.length;
    const meanLength = sum(profiles.map(({ length }) => length)) / steps;
    return (at) => ({ at, steps, fromEnd: steps - 1 - at, length: profiles[at].length, meanLength });
  },
  {
    first: ({ at }) => at === 0,
    second: ({ at }) => at === 1,
    third: ({ at }) => at === 2,
    fourth: ({ at }) => at === 3,
    last: ({ fromEnd }) => fromEnd === 0,
    lastButOne: ({ fromEnd }) => fromEnd === 1,
    fromStart: ({ at }) => Math.log1p(Math.min(at, 40)) - 1.5,
    fromEnd: ({ fromEnd }) => Math.log1p(Math.min(fromEnd, 40)) - 1.5,
    steps: ({ steps }) => Math.log(Math.min(steps, 40)) - 2,
    share: ({ at, steps }) => at / steps - 0.5,
    length: ({ length }) => Math.log(length + 20) - 5,
    relativeLength: ({ length, meanLength }) => Math.log((length + 20) / (meanLength + 20)),
  },
);

const SUBJECTS = [
  "extreme",
  "counting",
  "probability",
  "geometry",
  "integers",
  "game",
  "proof",
  "comparison",
  "universal",
] as const;

export const problem = sharedGroup("problem", (seen) => seen.problem, {
  length: ({ length }) => Math.log(length + 20) - 5.3,
  numbers: ({ numbers }) => damped(numbers.length) - 1.7,
  commands: ({ commands }) => damped(commands) / 2,
  variables: ({ variables }) => damped(variables.size) / 2,
  ...forEach(
    SUBJECTS,
    (kind) =>
      ({ kinds }: TextProfile) =>
        damped(kinds[WORD_KINDS.indexOf(kind)]) / 2,
  ),
});

const perCharacter = (profiles: TextProfile[], count: (profile: TextProfile) => number): number =>
  sum(profiles.map(count)) / (sum(profiles.map(({ length }) => length)) + 50);

export const density = sharedGroup("density", (seen) => seen.profiles, {
  words: (all) => 6 * perCharacter(all, ({ words, commands }) => words.length - commands) - 0.6,
  equalsSigns: (all) => 50 * perCharacter(all, ({ equalsSigns }) => equalsSigns) - 0.5,
  numbers: (all) => 10 * perCharacter(all, ({ numbers }) => numbers.length) - 0.4,
});

const MUSES = /^\W*(?:but )?(?:wait|hmm|okay|alright|alternatively|let me|hold on)\b/i;

/** How far it is a model thinking aloud, in which doubts and length say little. Both are 0 for most solutions. */
export const trace = sharedGroup("trace", (seen) => seen.solution.steps, {
  musings(steps) {
    const musings = steps.filter((step) => MUSES.test(step.slice(0, 40))).length;
    return Math.min(2, (8 * Math.max(0, musings - 1)) / (steps.length + 10));
  },
  steps: (steps) => Math.log(Math.max(1, Math.min(steps.length, 200) / 20)),
});
