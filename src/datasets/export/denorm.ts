import { extractAnswer } from "../../answers";
import { ANSWER_HEADING } from "../formats/prm800k-denorm";
import type { Alternative, Attempt, Example } from "../types";
import { candidatesOf, finishReasonOf } from "./candidates";
import {
  type Columns,
  eachAttempt,
  type ExportContext,
  type Exporter,
  labelsOf,
  leaveOutUnlabelled,
} from "./exporter";

// The three tables of prm800k-denorm: each row is one step, with the steps before it.

const SOLUTION_COLUMNS: Columns = {
  instruction: "string",
  responses: ["string"],
  next_response: "string",
  answer: "string",
};

interface Step {
  instruction: string;
  /** The preferred steps before it. */
  responses(): string[];
  candidates: Alternative[];
  preferred?: Alternative;
  /** The last step of a solved problem. */
  solves: boolean;
}

/** Up to and including the first step that has no preferred candidate. */
function stepsOf(attempt: Attempt, example: Example, context: ExportContext): Step[] {
  const all = candidatesOf(attempt);
  if (all.length === 0) leaveOutUnlabelled(attempt, context);
  const isSolved = finishReasonOf(attempt, example) === "solution";
  const steps: Step[] = [];
  const taken: string[] = [];
  for (const [at, candidates] of all.entries()) {
    const preferred = candidates.find((candidate) => candidate.chosen);
    steps.push({
      instruction: example.problem,
      responses: () => taken.slice(0, at),
      candidates,
      preferred,
      solves: isSolved && at === all.length - 1,
    });
    if (!preferred) break;
    taken.push(preferred.text);
  }
  return steps;
}

function splitOffAnswer(text: string, solves: boolean): { next_response: string; answer: string | null } {
  if (solves && text.startsWith(ANSWER_HEADING))
    return { next_response: "", answer: text.slice(ANSWER_HEADING.length) };
  const at = text.indexOf(`\n\n${ANSWER_HEADING}`);
  if (at >= 0)
    return { next_response: text.slice(0, at), answer: text.slice(at + 2 + ANSWER_HEADING.length) };
  return { next_response: text, answer: solves ? (extractAnswer(text)?.text ?? null) : null };
}

/** The preferred steps before the first that is rated wrong or not at all. */
function bestSteps(
  attempt: Attempt,
  example: Example,
  context: ExportContext,
): (Step & { preferred: Alternative })[] {
  const steps = stepsOf(attempt, example, context);
  const end = steps.findIndex(
    ({ preferred }) => !preferred || (!preferred.human && (preferred.label ?? -1) === -1),
  );
  if (end >= 0) context.leaveOut("step", "wrong or unlabelled, or after such a step", steps.length - end);
  return (end < 0 ? steps : steps.slice(0, end)) as (Step & { preferred: Alternative })[];
}

export const stepwiseBest: Exporter = {
  columns: { ...SOLUTION_COLUMNS, is_human_response: "boolean" },
  rows: eachAttempt(function* (...input) {
    for (const { instruction, responses, preferred, solves } of bestSteps(...input)) {
      const next = solves
        ? splitOffAnswer(preferred.text, true)
        : { next_response: preferred.text, answer: null };
      const is_human_response = preferred.human ?? false;
      yield { values: { instruction, responses: responses(), ...next, is_human_response } };
    }
  }),
};

export const solutionsOnly: Exporter = {
  columns: SOLUTION_COLUMNS,
  rows: eachAttempt((attempt, example, context) => {
    const last = bestSteps(attempt, example, { ...context, leaveOut: () => [] }).at(-1);
    if (!last?.solves) {
      const labels = labelsOf(attempt);
      if (labels.every((label) => label === null)) return leaveOutUnlabelled(attempt, context);
      const reason = labels.includes(-1) ? "a step is wrong" : "not labelled as solved to the end";
      return context.leaveOut("solution", reason);
    }
    return [
      {
        values: {
          instruction: last.instruction,
          responses: last.responses(),
          ...splitOffAnswer(last.preferred.text, true),
        },
      },
    ];
  }),
};

export const stepwiseCritique: Exporter = {
  columns: {
    ...SOLUTION_COLUMNS,
    is_human_response: "boolean",
    is_solution: "boolean",
    is_preferred_response: "boolean",
    rating: "int8",
  },
  rows: eachAttempt(function* (...input) {
    for (const { instruction, responses, candidates, preferred, solves } of stepsOf(...input)) {
      for (const candidate of candidates) {
        const isSolution = solves && candidate === preferred;
        const values = {
          instruction,
          responses: responses(),
          ...splitOffAnswer(candidate.text, isSolution),
          is_human_response: candidate.human ?? false,
          is_solution: isSolution,
          is_preferred_response: candidate === preferred,
          rating: candidate.label,
        };
        yield { values, isWrong: candidate.label === -1 };
      }
    }
  }),
};
