import type { Example } from "../datasets/types";
import { prevailing } from "./opinions";
import type { StepNode } from "./step-tree";
import type { StepOpinion } from "./types";

export { DOCUMENT_PLACE, placeOf } from "./places";

/** The last word on a step that no solution in the file has: a label, or else a note or a correction. */
export function currentOpinion(node: StepNode | undefined, viewer?: string): StepOpinion | undefined {
  if (!node?.opinions.length) return undefined;
  return (
    prevailing(node.opinions.filter(isLabel), viewer) ?? prevailing(node.opinions.filter(isRemark), viewer)
  );
}

const isLabel = ({ label, probability }: StepOpinion): boolean => (label ?? probability) != null;
export const isRemark = (opinion: StepOpinion): boolean =>
  !isLabel(opinion) && Boolean(opinion.note || opinion.correction);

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
