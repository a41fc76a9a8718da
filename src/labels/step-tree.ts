import { normalText, problemKey, problemOf } from "../solution/problem";
import type { Problem, Solution } from "../solution/types";
import { fingerprint } from "../support/hash";
import type { StepEntry } from "./entries";
import type { StepOpinion } from "./types";

/** A problem, or a step with all that comes before it. Its key is a fingerprint of exactly that. */
export interface StepNode {
  key: string;
  /** Missing until the line that holds it has been read. */
  text?: string;
  /** At a root, the whole problem. */
  asked?: Problem;
  parent?: StepNode;
  children: StepNode[];
  opinions: StepOpinion[];
  /** A line of the log spells it out, so that a later line may go on from its key. */
  isLogged: boolean;
}

function stepKey(before: string, step: string): string {
  return fingerprint(before, normalText(step));
}

export function stepKeys(solution: Solution): string[] {
  let key = problemKey(solution);
  return solution.steps.map((step) => (key = stepKey(key, step)));
}

/** The labelled steps of a log. Solutions that start alike share nodes, and so share labels. */
export class StepTree {
  readonly nodes = new Map<string, StepNode>();
  private readonly plainProblems = new Map<string, StepNode>();
  private readonly byPlace = new Map<string, Set<StepNode>>();

  /** The step that a line is about. */
  nodeOf({ after, steps, ...asked }: Pick<StepEntry, "after" | "steps" | keyof Problem>): StepNode {
    let node = after ? this.nodeAt(after) : this.rootOf(asked as Problem);
    for (const text of steps) (node = this.child(node, text)).isLogged = true;
    return node;
  }

  /** A step that no line spells out, but that an old label has been found to belong to. */
  nodeIn(solution: Solution, step: number): StepNode {
    return solution.steps
      .slice(0, step + 1)
      .reduce((node, text) => this.child(node, text), this.rootOf(solution));
  }

  /** The nodes of a solution's steps, as far as the log has them. */
  pathOf(solution: Solution): StepNode[] {
    const path: StepNode[] = [];
    let node = this.nodes.size > 0 ? this.nodes.get(problemKey(solution)) : undefined;
    for (const text of solution.steps) {
      if (!node?.children.length) break;
      node = node.children.find((child) => child.text === text) ?? this.nodes.get(stepKey(node.key, text));
      if (node) path.push(node);
    }
    return path;
  }

  notePlace(node: StepNode, place: string): void {
    this.byPlace.set(place, (this.byPlace.get(place) ?? new Set<StepNode>()).add(node));
  }

  labelledAt(place: string): StepNode[] {
    return [...(this.byPlace.get(place) ?? [])];
  }

  private rootOf(asked: Problem): StepNode {
    const isPlain = !asked.conversation && !asked.images;
    const node = (isPlain && this.plainProblems.get(asked.problem)) || this.nodeAt(problemKey(asked));
    if (isPlain) this.plainProblems.set(asked.problem, node);
    node.text ??= asked.problem;
    node.asked ??= problemOf(asked);
    return node;
  }

  private child(parent: StepNode, text: string): StepNode {
    // Most of a line repeats the line before it, and comparing is far cheaper than hashing.
    const node =
      parent.children.findLast((child) => child.text === text) ?? this.nodeAt(stepKey(parent.key, text));
    if (!node.parent) {
      Object.assign(node, { text, parent });
      parent.children = [...parent.children, node];
    }
    return node;
  }

  private nodeAt(key: string): StepNode {
    let node = this.nodes.get(key);
    if (!node) {
      node = {
        key,
        text: undefined,
        asked: undefined,
        parent: undefined,
        children: [],
        opinions: [],
        isLogged: false,
      };
      this.nodes.set(key, node);
    }
    return node;
  }
}

/** From the problem down to this step. */
export function lineageOf(node: StepNode): StepNode[] {
  const lineage = [node];
  while (node.parent) lineage.push((node = node.parent));
  return lineage.reverse();
}
