import { sum } from "../support/numbers";
import type { LabelLog } from "./log";
import { isByPerson } from "./opinions";
import type { StepNode } from "./step-tree";
import type { Agreement, StepOpinion } from "./types";

/** Nominal alpha. Each unit lists the values that it was given; units with fewer than two carry no information. */
export function krippendorffAlpha<T>(units: T[][]): number | null {
  const totals = new Map<T, number>();
  let observed = 0;
  for (const unit of units.filter((values) => values.length > 1)) {
    for (const value of unit) {
      totals.set(value, (totals.get(value) ?? 0) + 1);
      observed += unit.filter((other) => other !== value).length / (unit.length - 1);
    }
  }
  const pairable = sum(totals.values());
  const expected = sum([...totals.values()].map((total) => total * (pairable - total))) / (pairable - 1);
  return expected > 0 ? 1 - observed / expected : null;
}

function peoplesLabels(node: StepNode): StepOpinion[] {
  return node.opinions.filter((opinion) => opinion.label !== null && isByPerson(opinion));
}

export function isConflict(node: StepNode): boolean {
  return node.opinions.length > 1 && new Set(peoplesLabels(node).map(({ label }) => label)).size > 1;
}

/** How far people agree, step by step. Models' labels play no part. */
export function agreementOf(log: LabelLog): Agreement {
  const labellers = new Set<string>();
  const shared: StepNode[] = [];
  for (const node of log.steps.nodes.values()) {
    const labels = peoplesLabels(node);
    for (const { labeller } of labels) labellers.add(labeller);
    if (labels.length > 1) shared.push(node);
  }
  return {
    labellers: [...labellers].sort(),
    sharedSteps: shared.length,
    conflicts: shared.filter(isConflict).length,
    alpha: krippendorffAlpha(shared.map((node) => peoplesLabels(node).map(({ label }) => label))),
  };
}
