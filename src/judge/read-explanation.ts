import type { Solution } from "../solution/types";
import { conclude } from "./conclusion";
import type { Style } from "./judge";
import { restore } from "./markers";
import { numberedLike } from "./numbering";
import { quoteFinder } from "./parse/locate";
import { readPreamble } from "./parse/preamble";
import { parseProse, type Sources } from "./parse/prose";
import { plainText, readSections } from "./parse/sections";
import type { Part } from "./parts";
import { readSteps } from "./read-steps";
import { stepCalls } from "./step-calls";
import { STEP_GRAMMARS } from "./step-grammars";
import type { Explanation, StepOpinion } from "./types";
import { replyNotes, type ReplySoFar, splitReply } from "./verdict";

export interface ExplanationScope {
  solution: Solution;
  style: Style;
  focus: number | null;
  /** All of the solution, unless given. */
  part?: Part;
}

export function stepsAsked({ solution, focus, part }: ExplanationScope): number[] {
  return focus === null ? [...solution.steps.keys()].slice(part?.start, part?.end) : [focus];
}

/** Makes an explanation of a reply, whole or still being written. */
export function readExplanation(
  reply: ReplySoFar,
  scope: ExplanationScope,
): Omit<Explanation, "judge" | "images"> {
  const { solution, style, focus } = scope;
  const split = splitReply(reply, style);
  const sections = readSections(split.body);
  const asked = stepsAsked(scope);
  const shown = asked[asked.length - 1] + 1;
  const said = readSteps(split, sections.eval ?? sections.rest, style, shown);

  const sourcesAt = sourcesOf(solution);
  const steps = solution.steps.map((_, step): StepOpinion => {
    const block = step >= asked[0] ? said.blocks.get(step) : undefined;
    return { verdict: block?.verdict ?? null, reason: parseProse(block?.reason ?? "", sourcesAt(step)) };
  });
  const { conclusion, facts, isAtOdds } = conclude(reply, split.body, STEP_GRAMMARS[style], steps, asked);
  const named = focus ?? conclusion?.step ?? null;
  // A steered verdict would otherwise stand beside a reason that does not argue for it.
  if (conclusion && named !== null && !facts.steered) steps[named].verdict ??= conclusion.verdict;

  if (conclusion && !isAtOdds) {
    const written = steps.map(({ verdict }) => verdict);
    const calls = stepCalls(
      asked,
      written,
      conclusion,
      STEP_GRAMMARS[style].answers(asked),
      reply.probabilities,
    );
    for (const [step, call] of calls) steps[step].call = call;
  }

  // The correction is for the step that the judge itself calls the first wrong one, if it is of one mind.
  const wrongStep = isAtOdds ? null : (asked.find((step) => steps[step].verdict === "incorrect") ?? null);
  // Half a correction must never be offered as a whole one.
  const isWhole = facts.state !== "cut-off" || /<\/correction>/i.test(split.body.visible);
  return {
    kind: "explanation",
    focus,
    verdict: conclusion?.verdict ?? null,
    firstError: focus === null ? (conclusion?.step ?? null) : null,
    steps,
    correction:
      wrongStep !== null && isWhole
        ? correctionOf(plainText(sections.correction), solution, wrongStep)
        : null,
    ...readPreamble(split, sections),
    evaluation: parseProse(said.opening, sourcesAt(wrongStep ?? 0)),
    ...facts,
    notes: [
      ...replyNotes(facts, conclusion !== null),
      ...said.notes,
      ...(isAtOdds ? ["The judge's closing verdict differs from its verdicts on the steps."] : []),
    ],
  };
}

/** A quote is looked for in the step that it is about, then in the others, then in the problem. */
export function sourcesOf({ problem, steps }: Solution): (step: number) => Sources {
  const finders = steps.map(quoteFinder);
  const findInProblem = quoteFinder(problem);
  return (first) => ({
    locate(quote) {
      for (const step of [first, ...steps.keys()]) {
        const span = finders[step](quote);
        if (span) return { part: "step", step, span };
      }
      const span = findInProblem(quote);
      return span && { part: "problem", span };
    },
  });
}

function correctionOf(written: string, { steps }: Solution, step: number): Explanation["correction"] {
  if (!written || /^\W*(?:none|n\/a)\W*$/i.test(written)) return null;
  const text = numberedLike(steps[step], restore(written));
  return text === steps[step] ? null : { step, text };
}
