import { damped, sharedGroup } from "./feature";

const SAMPLE_LENGTH = 4000;
const OPENS_WITH_PLAN =
  /^\W*(?:to (?:solve|find|determine|calculate|compute|tackle|address|\w+ the)|let's|step 1|first,|we (?:need|are given|start|will|want)|given|here|i (?:need|will|notice)|okay|sure)/i;
const CLOSES_WITH_SUMMARY =
  /^\W*(?:therefore|thus|so|hence|finally|the (?:final )?answer|in conclusion)\b[^=]*$/i;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/**
 * How the solution is written. A person who writes for a book or a contest skips steps and is seldom wrong; a
 * model that skips them mostly is.
 */
export const style = sharedGroup(
  "style",
  ({ solution: { steps } }) => ({
    steps,
    text: steps
      .slice(0, 60)
      .map((step) => step.slice(0, SAMPLE_LENGTH))
      .join("\n")
      .slice(0, SAMPLE_LENGTH),
  }),
  {
    opensWithPlan: ({ text }) => OPENS_WITH_PLAN.test(text.slice(0, 80)),
    closesWithSummary: ({ steps }) => CLOSES_WITH_SUMMARY.test(steps.at(-1)!.slice(0, 400)),
    dollars: ({ text }) => damped(count(text, /\$(?=[\\a-zA-Z(])/g)) / 2,
    brackets: ({ text }) => damped(count(text, /\\\(/g)) / 2,
    tightSigns: ({ text }) =>
      (count(text, /[\w})]=[\w\\(-]/g) - count(text, / = /g)) / (count(text, /=/g) + 2),
    bracedPowers: ({ text }) => count(text, /[\^_]\{\w\}/g) / (count(text, /[\^_]/g) + 2),
    doubleSpaces: ({ text }) => /[.,] {2}\S/.test(text),
    stopsInFormulas: ({ text }) => /[.,]\$/.test(text),
    environments: ({ text }) => /\\begin\{(?:align|eqnarray)|\[asy\]/.test(text),
    boxInFormula: ({ text }) => /= ?\\boxed/.test(text),
    leadIns: ({ text, steps }) => Math.min(1.5, count(text, /:\**(?:\n|$| ?\\\[| ?\$\$)/g) / steps.length),
    signposts: ({ text, steps }) =>
      Math.min(
        1.5,
        count(text, /\b(?:Now|Next|First|Second|Finally|However),|[Ll]et's|need to/g) / steps.length,
      ),
  },
);
