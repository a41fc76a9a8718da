import { statedAnswer } from "../../../solution/stated/statements";
import { sum } from "../../../support/numbers";
import { damped, group, type Seen } from "./feature";

const isUntidy = (number: string): boolean => /\.\d{3}/.test(number);

/** The first step that holds all the numbers of the final answer; −1 if there is none, or the problem holds them. */
function answerStep({ solution, problem, profiles }: Seen): number {
  const numbers = statedAnswer(solution.steps.at(-1)!)?.text.match(/\d+(?:[.,]\d+)*/g) ?? [];
  if (numbers.every((number) => problem.numbers.includes(number))) return -1;
  return profiles.findIndex((profile) => numbers.every((number) => profile.numbers.includes(number)));
}

/** Where a step stands in the work, as against the text: much of a solution only prepares or sums up. */
export const progress = group(
  "progress",
  true,
  (seen) => {
    const { profiles, checks, problem } = seen;
    const lengths = profiles.map(({ length }) => length);
    const whole = {
      total: sum(lengths) + 1,
      longest: lengths.reduce((most, length) => Math.max(most, length), 0),
      answerAt: answerStep(seen),
      firstUntidy: problem.numbers.some(isUntidy)
        ? -1
        : profiles.findIndex(({ numbers }) => numbers.some(isUntidy)),
      verifiedShare: sum(checks.map(({ verified }) => Number(verified > 0))) / checks.length,
    };
    let written = 0;
    return (step) => ({
      whole,
      step,
      length: lengths[step],
      before: (written += lengths[step]) - lengths[step],
      steps: lengths.length,
    });
  },
  {
    characters: ({ whole }) => Math.log(Math.min(whole.total, 8000) + 100) - 7,
    verifiedShare: ({ whole }) => whole.verifiedShare,
    writtenBefore: ({ before }) => Math.log(Math.min(before, 8000) + 100) - 6,
    shareBefore: ({ whole, before }) => before / whole.total - 0.5,
    ownShare: ({ whole, length }) => length / whole.total,
    longest: ({ whole, length }) => length === whole.longest,
    bringsAnswer: ({ whole, step }) => step === whole.answerAt,
    afterAnswer: ({ whole, step }) => whole.answerAt >= 0 && step > whole.answerAt,
    answerOnlyLast: ({ whole, steps }) => whole.answerAt === steps - 1,
    stepsToAnswer: ({ whole, step }) => damped(Math.min(20, Math.max(0, whole.answerAt - step))) / 2,
    turnsUntidy: ({ whole, step }) => step === whole.firstUntidy,
    untidyLater: ({ whole, step }) => whole.firstUntidy > step,
  },
);
