import { extractAnswer, gradeAnswer } from "../../answers";
import { checkSolution } from "../../checks/check-solution";
import { grouped } from "../../support/grouped";
import { count } from "../../support/words";
import type { Attempt, Example, Reading } from "../types";

// A reading is held against itself: what it makes of the first rows must look like what it claims to be.

interface Read {
  example: Example;
  attempt: Attempt;
}

interface Check {
  /** For each sample: true if it speaks against the reading, false if for it, and undefined if it cannot tell. */
  fails(sample: Read, all: Read[]): boolean | undefined;
  /** The share of the samples that can tell, from which on the user is warned. */
  share: number;
  /** `some` is "3 of the 5 samples checked"; `paths` gives a role's field, in quotes. */
  warning(some: string, paths: (role: keyof Reading["fields"]) => string): string;
  /** Only for a layout that was guessed. */
  isForGuesses?: boolean;
}

const MOST_SAMPLES = 48;
const FEWEST_FAILURES = 3;
/** The exact checks of a long trace would slow the opening down. */
const LONGEST_CHECKED = 3000;
const IF_SOLUTION = "If another field is the solution, name it with --response-key.";
const IF_INVERTED = "If the labels mark errors, read them with --true-label wrong.";

const answerOf = ({ example, attempt }: Read): string | undefined =>
  extractAnswer(attempt.text.slice(-LONGEST_CHECKED), example.problem)?.text;
const isTrajectory = ({ example, attempt }: Read): boolean => Boolean(example.run ?? attempt.run);
const thinkingOf = ({ attempt }: Read): string | undefined =>
  /^<think>([^]{20,}?)<\/think>/.exec(attempt.text)?.[1];

const CHECKS: Check[] = [
  {
    fails: ({ attempt: { labels, correct } }) =>
      correct === undefined || !labels || labels[0] === null
        ? undefined
        : correct
          ? labels[0] === -1
          : labels.every((label) => label === 1) || (labels[0] === -1 && labels.at(-1) === 1),
    share: 0.7,
    warning: (some, paths) =>
      `The step labels contradict the verdicts in ${paths("correct")} in ${some}. ${IF_INVERTED}`,
  },
  {
    isForGuesses: true,
    fails(sample) {
      const { labels, steps, text } = sample.attempt;
      if (!labels || text.length > LONGEST_CHECKED || isTrajectory(sample)) return undefined;
      const wrong = checkSolution({ problem: sample.example.problem, steps }).findIndex(({ findings }) =>
        findings.some(({ kind }) => kind === "arithmetic"),
      );
      return wrong < 0 || labels[wrong] === null ? undefined : labels[wrong] === 1;
    },
    share: 0.7,
    warning: (some) =>
      `A step with a false calculation is labelled correct in ${some}. ${IF_INVERTED} If they give the first error, check --first-error-base.`,
  },
  {
    fails(sample) {
      const [gold, verdict] = [sample.example.goldAnswer, sample.attempt.correct];
      const answer = gold && verdict !== undefined ? answerOf(sample) : undefined;
      const graded =
        answer === undefined
          ? null
          : gradeAnswer(answer, gold!, { problem: sample.example.problem, steps: sample.attempt.steps });
      return graded === null ? undefined : graded !== verdict;
    },
    share: 0.3,
    warning: (some, paths) =>
      `The file's verdict disagrees with the gold answer in ${paths("answer")} in ${some}. Either the file's grader is wrong, or that field is not the gold answer (--answer-key). Misstep grades by the gold answer.`,
  },
  {
    fails: ({ attempt: { steps } }) =>
      steps.length < 2 ? undefined : steps.filter((step) => EMPTY_STEP.test(step)).length * 3 >= steps.length,
    share: 0.5,
    warning: (some) =>
      `A third or more of the steps are empty in ${some}. The file may keep their text or tool calls in a form that Misstep does not read.`,
  },
  {
    fails: ({ attempt: { steps } }) =>
      steps.filter((step) => RAW_JSON.test(step)).length * 2 >= (steps.length || 1),
    share: 0.5,
    warning: (some) => `Most steps are raw JSON in ${some}, so they are rated as text. ${IF_SOLUTION}`,
  },
  {
    isForGuesses: true,
    fails: ({ attempt: { text } }) => HASH_OR_SETTING.test(text),
    share: 0.6,
    warning: (some) => `The solution is a hash, a path or a setting in ${some}. ${IF_SOLUTION}`,
  },
  {
    isForGuesses: true,
    fails: ({ example, attempt }, all) =>
      attempt.text.length > 0 &&
      all.every((other) => other.attempt.text === attempt.text) &&
      new Set([example, ...all.map((other) => other.example)].map(({ problem }) => problem)).size > 4,
    share: 1,
    warning: () => `The first rows have different problems and the very same solution. ${IF_SOLUTION}`,
  },
  {
    isForGuesses: true,
    fails: (sample) =>
      !sample.example.goldAnswer || isTrajectory(sample) || sample.attempt.labels || !sample.attempt.text
        ? undefined
        : answerOf(sample) === undefined,
    share: 0.8,
    warning: (some) => `No final answer was found in ${some}, so they cannot be graded. ${IF_SOLUTION}`,
  },
  {
    isForGuesses: true,
    fails(sample, all) {
      const thinking = thinkingOf(sample);
      const others = (
        grouped(all, ({ example }) => example.problem).get(sample.example.problem) ?? []
      ).filter(({ attempt }) => attempt.text !== sample.attempt.text);
      return thinking && others.length > 0
        ? others.every((other) => thinkingOf(other) === thinking)
        : undefined;
    },
    share: 0.9,
    warning: (some, paths) =>
      `Different replies to one problem have the same thinking in ${some}. If ${paths("reasoning")} is a reference solution, leave it out with --reasoning-key none.`,
  },
];

const EMPTY_STEP = /^\s*$|\(an empty message\)$/;
const RAW_JSON = /^\s*(?:```(?:json)?\s*)?(?:\[\s*)?\{\s*["'][\w.-]+["']\s*:/;
const HASH_OR_SETTING =
  /^(?:(?=.*[a-f])[\da-f-]{16,}|[\w.~-]*(?:\/[\w.-]*[a-z][\w.-]*){2,}|[a-z]+(?:_[a-z\d]+)+)$/i;

/** What speaks against a reading, in the examples that it gives. */
export function warningsAbout(examples: Example[], fields: Reading["fields"], isGuessed: boolean): string[] {
  const all = examples
    .flatMap((example) => example.attempts.slice(0, 8).map((attempt) => ({ example, attempt })))
    .slice(0, MOST_SAMPLES);
  const paths = (role: keyof Reading["fields"]): string =>
    fields[role] ? `"${fields[role][0]}"` : "the file";
  const warnings = CHECKS.filter(({ isForGuesses }) => isGuessed || !isForGuesses).flatMap((check) => {
    const told = all.flatMap((sample) => check.fails(sample, all) ?? []);
    const failures = told.filter(Boolean).length;
    return failures >= FEWEST_FAILURES && failures >= check.share * told.length
      ? check.warning(`${failures} of the ${count(told.length, "sample")} checked`, paths)
      : [];
  });
  return [...warnings, ...uncheckedCalls(all)];
}

function uncheckedCalls(all: Read[]): string[] {
  const runs = all.flatMap(({ example, attempt }) => attempt.run ?? example.run ?? []);
  const calling = runs.filter(({ moves }) =>
    moves.some(({ calls }) => calls.some(({ isBuiltIn }) => !isBuiltIn)),
  );
  const unlisted = calling.filter(({ tools }) => !tools).length;
  if (unlisted === 0) return [];
  const where =
    unlisted < calling.length ? ` for ${unlisted} of the first ${calling.length} trajectories` : "";
  return [
    `No list of tools was found${where}, so the calls' names and arguments are not checked against one.`,
  ];
}
