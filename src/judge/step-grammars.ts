import type { Style } from "./judge";
import { defuse } from "./markers";
import { type AnswerFormat, BOXED_INDEX, CLOSING_QUESTION, TAGGED_ANSWER } from "./parse/answers";
import type { Verdict } from "./types";

export interface Conclusion {
  verdict: Verdict;
  /** The first wrong step, where it is named. */
  step: number | null;
}

/** An allowed answer, and what it means. */
export type StepAnswer = Conclusion & { label: string };

const passes = (label: string): StepAnswer => ({ label, verdict: "correct", step: null });
const fails = (label: string, step: number | null): StepAnswer => ({ label, verdict: "incorrect", step });

/** How a family of judges is shown steps, and how it gives its verdict on them. */
export interface StepGrammar {
  format: AnswerFormat;
  showStep(text: string, step: number): string;
  /** The number by which the judge knows a step. */
  nameOf(step: number): string;
  answers(steps: number[]): StepAnswer[];
}

const rubric: StepGrammar = {
  format: TAGGED_ANSWER,
  showStep: (text, step) => `<step_${step + 1}>\n${defuse(text)}\n</step_${step + 1}>`,
  nameOf: (step) => `step ${step + 1}`,
  answers: (steps) => [passes("none"), ...steps.map((step) => fails(`${step + 1}`, step))],
};

const thinkprm: StepGrammar = {
  format: CLOSING_QUESTION,
  showStep(text, step) {
    // These steps have no closing tag, so a line inside one must not look like the start of another.
    const own = defuse(text)
      .replace(/^Step \d+: */i, "")
      .replace(/^(?=\W{0,4}Step \d)/gim, "| ");
    return `Step ${step + 1}: ${own}`;
  },
  nameOf: rubric.nameOf,
  answers: () => [passes(" Yes"), fails(" No", null)],
};

const critic: StepGrammar = {
  format: BOXED_INDEX,
  showStep: (text, step) => `<paragraph_${step}>\n${defuse(text)}\n</paragraph_${step}>`,
  nameOf: (step) => `paragraph ${step}`,
  answers: (steps) => [passes("-1"), ...steps.map((step) => fails(`${step}`, step))],
};

/** Its verdicts come all together as JSON, so there is no one answer to find or to steer to. */
const tips: StepGrammar = {
  ...critic,
  format: { opener: "", closer: "", find: () => null },
  answers: () => [],
};

export const STEP_GRAMMARS: Record<Style, StepGrammar> = {
  rubric,
  distilled: rubric,
  thinkprm,
  critic,
  tips,
};
