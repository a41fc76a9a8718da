import type { LabelValue } from "../../solution/types";
import { readJsonVerdicts } from "../parse/json-verdicts";
import { readPreamble } from "../parse/preamble";
import { parseProse } from "../parse/prose";
import { readSections } from "../parse/sections";
import { readStepBlocks } from "../parse/step-verdicts";
import { type ExplanationScope, sourcesOf, stepsAsked } from "../read-explanation";
import type { Explanation, StepOpinion } from "../types";
import { replyNotes, type ReplySoFar, settle, splitReply } from "../verdict";

type Said = Map<number, { label?: LabelValue; reason: string }>;

/**
 * Makes an explanation of a reply on a run. Each step has a label of its own, since an agent may recover.
 * `numbers` gives the step for each number that the judge was shown.
 */
export function readRunLabels(
  reply: ReplySoFar,
  scope: ExplanationScope,
  numbers: Map<number, number>,
): Omit<Explanation, "judge" | "images"> {
  const { solution, style, focus } = scope;
  const split = splitReply(reply, style);
  const sections = readSections(split.body);
  const asked = stepsAsked(scope);
  const { facts } = settle(null, reply);

  const closing = readJsonVerdicts(split.body, true);
  const lines = readStepBlocks(sections.eval ?? sections.rest, asked.at(-1)! + 1, "step", true);
  // Labels under other numbers than were asked for may all be one off.
  const isMiscounted = [...(closing?.steps.keys() ?? [])].some((number) => !numbers.has(number));
  const isByMessage = [...numbers].some(([number, step]) => number !== step + 1);
  const said: Said = closing
    ? new Map(isMiscounted ? [] : [...closing.steps].map(([number, each]) => [numbers.get(number)!, each]))
    : isByMessage
      ? new Map()
      : lines.blocks;

  const sourcesAt = sourcesOf(solution);
  const steps = solution.steps.map((_, step): StepOpinion => {
    const { label, reason = "" } = (asked.includes(step) && said.get(step)) || {};
    const opinion = { verdict: null, reason: parseProse(reason, sourcesAt(step)) };
    if (label === undefined) return opinion;
    const verdict = label === -1 ? "incorrect" : "correct";
    return {
      ...opinion,
      label,
      verdict: label === 0 ? null : verdict,
      ...(facts.state === "finished" && { call: { verdict } }),
    };
  });
  const unpassed = asked.find((step) => steps[step].call?.verdict !== "correct");
  const isFaulted = asked.some((step) => steps[step].call?.verdict === "incorrect");
  const verdict = isFaulted ? "incorrect" : unpassed === undefined ? "correct" : null;
  const unlabelled = asked.filter((step) => steps[step].label === undefined).length;
  return {
    kind: "explanation",
    focus,
    verdict,
    firstError: focus === null && unpassed !== undefined && steps[unpassed].call ? unpassed : null,
    steps,
    correction: null,
    ...readPreamble(split, sections),
    evaluation: parseProse(closing ? split.body.text.slice(0, closing.start) : lines.opening, sourcesAt(0)),
    ...facts,
    notes: [
      ...replyNotes(facts, unlabelled < asked.length),
      ...(isMiscounted ? ["The judge labelled messages that are not steps, so no label can be placed."] : []),
      ...(facts.state === "finished" && unlabelled > 0 && unlabelled < asked.length
        ? [`The judge left ${unlabelled} of the steps without a label.`]
        : []),
    ],
  };
}
