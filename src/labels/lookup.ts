import { normalText } from "../datasets/split-by-problem";
import type { Example } from "../datasets/types";
import type { Solution } from "../solution/types";
import type { PreferenceEntry } from "./entries";
import { type LabelLog, pairKey } from "./log";
import { prevailing } from "./opinions";
import { lineageOf, problemKey, type StepNode } from "./step-tree";
import type { Authored, StepLabels, StepOpinion } from "./types";

/** The place of a solution file, which is its log's only solution. */
export const DOCUMENT_PLACE = "document";

export function placeOf({ id, kind }: Example, row: number, attempt: number): string {
  return (id === null ? `row ${row}` : `id ${id}`) + (kind === "solution" ? "" : ` #${attempt}`);
}

/** The label that counts on a step; failing that, a note or correction left without one. */
export function currentOpinion(node: StepNode | undefined, viewer?: string): StepOpinion | undefined {
  if (!node?.opinions.length) return undefined;
  const labelling = node.opinions.filter(
    (opinion) => opinion.label !== null || opinion.probability !== undefined,
  );
  return (
    prevailing(labelling, viewer) ??
    prevailing(
      node.opinions.filter((opinion) => opinion.note || opinion.correction),
      viewer,
    )
  );
}

export function stepLabels(log: LabelLog, solution: Solution, place: string, viewer: string): StepLabels[] {
  const path = log.steps.pathOf(solution);
  const onPath = new Set(path);
  const stranded = log.steps
    .labelledAt(place)
    .filter((node) => !onPath.has(node) && currentOpinion(node, viewer))
    .reverse();
  const byText = new Map(stranded.toReversed().map((node) => [normalText(node.text ?? ""), node]));
  // In a file of one solution, an edited step is known by its position; among rows that would be a guess.
  const texts = new Set(stranded.length > 0 ? solution.steps.map(normalText) : []);
  const edited =
    place === DOCUMENT_PLACE ? stranded.filter((node) => !texts.has(normalText(node.text ?? ""))) : [];
  const byPosition = new Map(edited.toReversed().map((node) => [lineageOf(node).length - 2, node]));

  return solution.steps.map((text, step) => {
    const current = currentOpinion(path[step], viewer);
    const others = (path[step]?.opinions ?? []).filter(
      (opinion) => opinion !== current && opinion.label !== null,
    );
    if (path[step]?.opinions.length || stranded.length === 0) return { current, others };
    return { others, outdated: currentOpinion(byText.get(normalText(text)) ?? byPosition.get(step), viewer) };
  });
}

export function isFlagged(log: LabelLog, problem: string, viewer?: string): boolean {
  return (
    log.flags.size > 0 && (prevailing(log.flags.get(problemKey(problem)) ?? [], viewer)?.flagged ?? false)
  );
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

export function preferencesOf(log: LabelLog, example: Example): (PreferenceEntry & Authored)[] {
  if (example.kind !== "preference" || log.preferences.size === 0) return [];
  return (log.preferences.get(pairKey(example.problem, pairTexts(example))) ?? []).filter(
    ({ verdict }) => verdict,
  );
}
