import type { Example } from "../datasets/types";
import { normalText, problemKey } from "../solution/problem";
import type { Problem, Solution } from "../solution/types";
import type { PreferenceEntry } from "./entries";
import { type LabelLog, pairKey } from "./log";
import { prevailing } from "./opinions";
import { lineageOf, type StepNode } from "./step-tree";
import type { Authored, StepLabels, StepOpinion } from "./types";

/** The place of a solution file's first solution. The places of any others start with it. */
export const DOCUMENT_PLACE = "document";

/** Shorter text turns up in other steps by chance. */
const TELLING_LENGTH = 12;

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
  // The first release read a file with several problems as one solution.
  const stranded = [...new Set(place.startsWith(DOCUMENT_PLACE) ? [DOCUMENT_PLACE, place] : [place])]
    .flatMap((each) => log.steps.labelledAt(each))
    .filter((node) => !onPath.has(node) && currentOpinion(node, viewer))
    .reverse();
  const byText = new Map(stranded.toReversed().map((node) => [normalText(node.text ?? ""), node]));
  // In a file of one solution, an edited step is known by its position; among rows that would be a guess.
  const texts = new Set(stranded.length > 0 ? solution.steps.map(normalText) : []);
  const unmatched = stranded.filter((node) => !texts.has(normalText(node.text ?? "")));
  const own = new Set(place.startsWith(DOCUMENT_PLACE) ? log.steps.labelledAt(place) : []);
  const edited = unmatched.filter((node) => own.has(node));
  const byPosition = new Map(edited.toReversed().map((node) => [lineageOf(node).length - 2, node]));

  return solution.steps.map((text, step) => {
    const current = currentOpinion(path[step], viewer);
    const others = (path[step]?.opinions ?? []).filter(
      (opinion) => opinion !== current && opinion.label !== null,
    );
    if (path[step]?.opinions.length || stranded.length === 0) return { current, others };
    const words = normalText(text);
    const node = byText.get(words) ?? byPosition.get(step) ?? unmatched.find((each) => isRecut(each, words));
    return { others, outdated: currentOpinion(node, viewer) };
  });
}

/** Whether a step has taken in a labelled one, or is where it began, after the text was cut in other places. */
function isRecut({ text = "" }: StepNode, step: string): boolean {
  const old = normalText(text);
  return Math.min(old.length, step.length) >= TELLING_LENGTH && (step.includes(old) || old.startsWith(step));
}

export function isFlagged(log: LabelLog, asked: Problem, viewer?: string): boolean {
  return log.flags.size > 0 && (prevailing(log.flags.get(problemKey(asked)) ?? [], viewer)?.flagged ?? false);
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
  return (log.preferences.get(pairKey(example, pairTexts(example))) ?? []).filter(({ verdict }) => verdict);
}
