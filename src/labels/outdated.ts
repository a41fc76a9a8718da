import { diffArrays } from "diff";
import { normalText, problemKey } from "../solution/problem";
import type { Solution } from "../solution/types";
import { sum } from "../support/numbers";
import type { LabelLog } from "./log";
import { DOCUMENT_PLACE } from "./places";
import { lastOf, lineageOf, type StepNode } from "./step-tree";
import type { Surroundings } from "./types";

// A label is given to a step with all that comes before it, so an edit leaves it behind. This finds the steps on
// which such labels are shown, to be confirmed. Where in doubt, a label is not shown.

/** A text is an edit of another if this share of their words is in common, in order. */
const LEAST_LIKENESS = 0.6;
/** Shorter text turns up in other steps by chance. */
const TELLING_LENGTH = 12;
/** Bounds the work on long texts that have little in common. */
const MOST_CHANGED_WORDS = 400;
/** The places of a file's own solutions, as against those of a notebook's cells. */
const IN_WHOLE_FILE = new RegExp(`^${DOCUMENT_PLACE}(?: \\d+)?$`);

export interface Placed extends Surroundings {
  solution: Solution;
  place: string;
}

/** For each step, the labelled step that it was before an edit. `hasLabel` says which nodes are worth showing. */
export function earlierSteps(
  log: LabelLog,
  target: Placed,
  hasLabel: (node: StepNode) => boolean,
): (StepNode | undefined)[] {
  const stranded = new Set(strandedNodes(log, target).filter(hasLabel));
  if (stranded.size === 0) return [];
  const steps = target.solution.steps.map(normalText);
  // Among rows, a step that is much like a labelled one is more often another sample's than an edit.
  const takesEdits = target.place.startsWith(DOCUMENT_PLACE);
  const found: (StepNode | undefined)[] = [];
  const latest = (node: StepNode): string =>
    node.opinions.reduce((at, { time }) => (time > at ? time : at), "");
  for (const end of lastOf([...stranded]).sort((a, b) => latest(b).localeCompare(latest(a)))) {
    const before = lineageOf(end).slice(1);
    const texts = before.map(({ text }) => normalText(text ?? ""));
    for (const [from, to] of alignSteps(texts, steps, takesEdits))
      if (!found[to] && stranded.delete(before[from])) found[to] = before[from];
  }
  return found;
}

/** Labelled steps that were part of this solution, and no longer are. */
function strandedNodes(log: LabelLog, { solution, place, elsewhere }: Placed): StepNode[] {
  // A solution's number in its file changes when another is inserted.
  const places =
    elsewhere && IN_WHOLE_FILE.test(place)
      ? log.steps.places().filter((each) => IN_WHOLE_FILE.test(each))
      : [place];
  const taken = new Set([...(elsewhere ?? []), ...log.steps.pathOf(solution).map(({ key }) => key)]);
  const own = problemKey(solution);
  const verdicts = new Map<StepNode, boolean>();
  function isOwnProblem(root: StepNode): boolean {
    if (root.key === own) return true;
    if (taken.has(root.key) || root.text === undefined) return false;
    const [old, now] = [root.text, solution.problem].map(normalText);
    return !old || !now || likeness(old, now) >= LEAST_LIKENESS || holds(old, now);
  }
  const given = places
    .flatMap((each) => log.steps.labelledAt(each))
    .filter((node) => {
      const [root] = lineageOf(node);
      return verdicts.get(root) ?? verdicts.set(root, isOwnProblem(root)).get(root);
    });
  // The first release cut problems and steps in other places. Those labels were traced to their rows by their text.
  const recut = new Set(log.reread().map(({ node }) => node));
  const old =
    recut.size === 0 ? [] : log.steps.labelledAt(place.startsWith(DOCUMENT_PLACE) ? DOCUMENT_PLACE : place);
  return [...given, ...old.filter((node) => recut.has(node))].filter(({ key }) => !taken.has(key));
}

/** Pairs of an old step's index and a new one's: first the same texts, and then what is left by likeness. */
function alignSteps(old: string[], now: string[], takesEdits: boolean): [number, number][] {
  const pairs: [number, number][] = [];
  const [removed, added]: { at: number; hunk: number }[][] = [[], []];
  let [from, to, hunk] = [0, 0, 0];
  for (const change of diffArrays(old, now)) {
    for (let left = change.count; left > 0; left--) {
      if (change.removed) removed.push({ at: from++, hunk });
      else if (change.added) added.push({ at: to++, hunk });
      else pairs.push([from++, to++]);
    }
    if (!change.added && !change.removed) hunk++;
  }
  const candidates = removed.flatMap((was) =>
    added.flatMap((is) => {
      const [a, b] = [old[was.at], now[is.at]];
      // Only a step that is word for word the same may have moved past others.
      const isNear = was.hunk === is.hunk;
      const alike = a === b ? 2 : isNear && takesEdits ? likeness(a, b) : 0;
      const fit = Math.max(alike, isNear && holds(a, b) ? LEAST_LIKENESS : 0);
      return fit >= LEAST_LIKENESS ? { was, is, fit } : [];
    }),
  );
  const used = new Set<object>();
  for (const { was, is } of candidates.sort((a, b) => b.fit - a.fit)) {
    if (used.has(was) || used.has(is)) continue;
    used.add(was).add(is);
    pairs.push([was.at, is.at]);
  }
  return pairs;
}

/** Whether a text has taken in an old one, or is where it began, after it was cut in other places. */
function holds(old: string, now: string): boolean {
  return Math.min(old.length, now.length) >= TELLING_LENGTH && (now.includes(old) || old.startsWith(now));
}

/** From 0 to 1. Words weigh by their length, so that "the" and "is" make no two steps alike. */
function likeness(a: string, b: string): number {
  const [before, after] = [a, b].map(
    (text) => text.toLowerCase().match(/\p{sc=Han}|\d+|[^\P{L}\p{sc=Han}]+/gu) ?? [],
  );
  const size = (words: string[]): number => sum(words.map((word) => word.length));
  const changes = diffArrays(before, after, { maxEditLength: MOST_CHANGED_WORDS }) ?? [];
  const common = changes.flatMap(({ added, removed, value }) => (added || removed ? [] : value));
  return (2 * size(common)) / (size(before) + size(after)) || 0;
}
