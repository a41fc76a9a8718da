import { normalText, problemKey, problemOf } from "../solution/problem";
import { resultsOf } from "../solution/run";
import type { Problem, Solution } from "../solution/types";
import { fingerprint } from "../support/hash";
import type { StepEntry } from "./entries";
import type { StepOpinion } from "./types";

/** A problem, or a step with all that comes before it. Its key is a fingerprint of exactly that. */
export interface StepNode {
  key: string;
  /** Missing until the line that holds it has been read. */
  text?: string;
  /** In an agent's run, a fingerprint of what came back after the step. */
  result: string;
  /** At a root, the whole problem. */
  asked?: Problem;
  parent?: StepNode;
  children: StepNode[];
  opinions: StepOpinion[];
  /** A line of the log spells it out, so that a later line may go on from its key. */
  isLogged: boolean;
}

function stepKey(before: string, step: string, result: string): string {
  return fingerprint(before, normalText(step), ...(result ? [result] : []));
}

export function stepKeys(solution: Solution): string[] {
  const results = resultsOf(solution);
  let key = problemKey(solution);
  return solution.steps.map((step, at) => (key = stepKey(key, step, results[at] ?? "")));
}

/** The labelled steps of a log. Solutions that start alike share nodes, and so share labels. */
export class StepTree {
  readonly nodes = new Map<string, StepNode>();
  private readonly plainProblems = new Map<string, StepNode>();
  private readonly byPlace = new Map<string, Set<StepNode>>();

  /** The step that a line is about. */
  nodeOf({
    after,
    steps,
    results,
    ...asked
  }: Pick<StepEntry, "after" | "steps" | "results" | keyof Problem>): StepNode {
    let node = after ? this.nodeAt(after) : this.rootOf(asked as Problem);
    for (const [at, text] of steps.entries()) (node = this.child(node, text, results?.[at])).isLogged = true;
    return node;
  }

  /** A step that no line spells out, but that an old label has been found to belong to. */
  nodeIn(solution: Solution, step: number): StepNode {
    const results = resultsOf(solution);
    return solution.steps
      .slice(0, step + 1)
      .reduce((node, text, at) => this.child(node, text, results[at]), this.rootOf(solution));
  }

  /** The nodes of a solution's steps, as far as the log has them. */
  pathOf(solution: Solution): StepNode[] {
    const path: StepNode[] = [];
    let node = this.nodes.size > 0 ? this.nodes.get(problemKey(solution)) : undefined;
    const results = node ? resultsOf(solution) : [];
    for (const [at, text] of solution.steps.entries()) {
      if (!node?.children.length) break;
      const result = results[at] ?? "";
      node =
        node.children.find((child) => child.text === text && child.result === result) ??
        this.nodes.get(stepKey(node.key, text, result));
      if (node) path.push(node);
    }
    return path;
  }

  notePlace(node: StepNode, place: string): void {
    this.byPlace.set(place, (this.byPlace.get(place) ?? new Set<StepNode>()).add(node));
  }

  places(): string[] {
    return [...this.byPlace.keys()];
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

  private child(parent: StepNode, text: string, result = ""): StepNode {
    // Most of a line repeats the line before it, and comparing is far cheaper than hashing.
    const node =
      parent.children.findLast((child) => child.text === text && child.result === result) ??
      this.nodeAt(stepKey(parent.key, text, result));
    if (!node.parent) {
      Object.assign(node, { text, result, parent });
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
        result: "",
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

/** Those that no other goes on from. */
export function lastOf(nodes: StepNode[]): StepNode[] {
  const continued = new Set<StepNode>();
  for (const node of nodes) {
    for (let above = node.parent; above && !continued.has(above); above = above.parent) continued.add(above);
  }
  return [...new Set(nodes)].filter((node) => !continued.has(node));
}
