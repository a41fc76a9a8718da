import type { Example } from "../datasets/types";
import { problemKey } from "../solution/problem";
import type { Problem, Solution } from "../solution/types";
import { decideSteps } from "./decide";
import type { PreferenceEntry } from "./entries";
import { type LabelLog, pairKey } from "./log";
import { ownOpinion, prevailing } from "./opinions";
import { earlierSteps } from "./outdated";
import type { StepNode } from "./step-tree";
import type { Authored, StepLabels, StepOpinion, Surroundings } from "./types";

export { DOCUMENT_PLACE, placeOf } from "./places";

/** The last word on a step that no solution in the file has: a label, or else a note or a correction. */
export function currentOpinion(node: StepNode | undefined, viewer?: string): StepOpinion | undefined {
  if (!node?.opinions.length) return undefined;
  return (
    prevailing(node.opinions.filter(isLabel), viewer) ?? prevailing(node.opinions.filter(isRemark), viewer)
  );
}

const isLabel = ({ label, probability }: StepOpinion): boolean => (label ?? probability) != null;
const isRemark = (opinion: StepOpinion): boolean =>
  !isLabel(opinion) && Boolean(opinion.note || opinion.correction);

/** What each step of a solution shows. */
export function stepLabels(
  log: LabelLog,
  solution: Solution,
  place: string,
  viewer: string,
  { file = {}, elsewhere }: Surroundings = {},
): StepLabels[] {
  const path = log.steps.pathOf(solution);
  const earlier = earlierSteps(log, { solution, place, elsewhere }, (node) => !!currentOpinion(node, viewer));
  return decideSteps(log, solution, file, { labeller: viewer }).map(({ counted }, step) => {
    const opinions = path[step]?.opinions ?? [];
    const current =
      counted && counted.origin !== "file" ? counted : prevailing(opinions.filter(isRemark), viewer);
    return {
      counted: counted ?? undefined,
      current,
      own: ownOpinion(opinions, viewer),
      others: opinions.filter((opinion) => opinion !== current && opinion.label !== null),
      outdated: opinions.length > 0 ? undefined : currentOpinion(earlier[step], viewer),
    };
  });
}

/** The two attempts that a verdict compares: the first of each side. */
export function pairIndices({ attempts }: Example): [number, number] {
  return [
    0,
    Math.max(
      1,
      attempts.findIndex((attempt) => attempt.side !== attempts[0].side),
    ),
  ];
}

export function pairTexts(example: Example): [string, string] {
  const [a, b] = pairIndices(example);
  return [example.attempts[a].text, example.attempts[b].text];
}

export function isFlagged(log: LabelLog, asked: Problem, viewer?: string): boolean {
  return log.flags.size > 0 && (prevailing(log.flags.get(problemKey(asked)) ?? [], viewer)?.flagged ?? false);
}
export function preferencesOf(log: LabelLog, example: Example): (PreferenceEntry & Authored)[] {
  if (example.kind !== "preference" || log.preferences.size === 0) return [];
  return (log.preferences.get(pairKey(example, pairTexts(example))) ?? []).filter(({ verdict }) => verdict);
}
