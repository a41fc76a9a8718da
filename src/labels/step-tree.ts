import { normalText } from "../datasets/split-by-problem";
import type { Solution } from "../solution/types";
import { fingerprint } from "../support/hash";
import type { StepEntry } from "./entries";
import { withLatest } from "./opinions";
import type { Authored, StepOpinion } from "./types";

/** A problem, or a step with all that comes before it. Its key is a fingerprint of exactly that text. */
export interface StepNode {
  key: string;
  /** Missing until the line that holds it has been read. */
  text?: string;
  parent?: StepNode;
  children: StepNode[];
  opinions: StepOpinion[];
}

export function problemKey(problem: string): string {
  return fingerprint(normalText(problem));
}

function stepKey(before: string, step: string): string {
  return fingerprint(before, normalText(step));
}

export function stepKeys({ problem, steps }: Solution): string[] {
  let key = problemKey(problem);
  return steps.map((step) => (key = stepKey(key, step)));
}

/** The labelled steps of a log. Solutions that start alike share nodes, and so share labels. */
export class StepTree {
  readonly nodes = new Map<string, StepNode>();
  private readonly problems = new Map<string, StepNode>();
  private readonly byPlace = new Map<string, StepNode[]>();

  add({
    kind,
    place,
    problem,
    after,
    steps,
    version,
    ...opinion
  }: StepEntry & Authored & { version: number }): StepNode {
    let node = after ? this.nodeAt(after) : this.problemNode(problem!);
    for (const text of steps) {
      // Most of a line repeats the line before it, and comparing is far cheaper than hashing.
      node = node.children.findLast((child) => child.text === text) ?? this.child(node, text);
    }
    node.opinions = withLatest(node.opinions, opinion);
    if (place !== undefined) {
      const placed = this.byPlace.get(place) ?? [];
      if (!placed.includes(node)) this.byPlace.set(place, [...placed, node]);
    }
    return node;
  }

  /** The nodes of a solution's steps, as far as the log has them. */
  pathOf({ problem, steps }: Solution): StepNode[] {
    const path: StepNode[] = [];
    let node = this.nodes.size > 0 ? this.nodes.get(problemKey(problem)) : undefined;
    for (const text of steps) {
      if (!node?.children.length) break;
      node = node.children.find((child) => child.text === text) ?? this.nodes.get(stepKey(node.key, text));
      if (node) path.push(node);
    }
    return path;
  }

  labelledAt(place: string): StepNode[] {
    return this.byPlace.get(place) ?? [];
  }

  private problemNode(text: string): StepNode {
    let node = this.problems.get(text);
    if (!node) this.problems.set(text, (node = this.nodeAt(problemKey(text))));
    node.text ??= text;
    return node;
  }

  private child(parent: StepNode, text: string): StepNode {
    const node = this.nodeAt(stepKey(parent.key, text));
    if (!node.parent) {
      Object.assign(node, { text, parent });
      parent.children = [...parent.children, node];
    }
    return node;
  }

  private nodeAt(key: string): StepNode {
    let node = this.nodes.get(key);
    if (!node)
      this.nodes.set(key, (node = { key, text: undefined, parent: undefined, children: [], opinions: [] }));
    return node;
  }
}

/** From the problem down to this step. */
export function lineageOf(node: StepNode): StepNode[] {
  const lineage = [node];
  while (node.parent) lineage.push((node = node.parent));
  return lineage.reverse();
}
