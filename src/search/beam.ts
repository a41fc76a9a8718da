import type { LanguageModel } from "../models/types";
import { rateSolution, requireStepScores } from "../scoring/rate";
import type { Scorer } from "../scoring/types";
import { solutionOf } from "../solution/problem";
import { RunError } from "../support/errors";
import type { Job } from "../support/job";
import { sampleNextSteps, type Task } from "./generate";
import { gradeText, statesAnswer } from "./grade";
import { descending } from "./ranking";
import type { BeamNode, BeamOptions, BeamTree } from "./types";

const byValue = (a: BeamNode, b: BeamNode): number => descending(a.value, b.value);

/** The nodes from the first step to `node`. */
export function chainTo(node: BeamNode | undefined, nodes: BeamNode[]): BeamNode[] {
  return node ? [...chainTo(node.parent === null ? undefined : nodes[node.parent], nodes), node] : [];
}

/** The ends of the chains that the search offers, the best first: the finished ones or, failing that, the deepest. */
export function bestEnds(nodes: BeamNode[]): BeamNode[] {
  const finished = nodes.filter((node) => node.state === "finished");
  const deepest = nodes.filter(
    (node) => node.state === "kept" && node.depth === nodes[nodes.length - 1].depth,
  );
  return (finished.length > 0 ? finished : deepest).sort(byValue);
}

export const BEAM_DEFAULTS = { width: 4, expansions: 4, maxSteps: 25 };

/**
 * Grows solutions a step at a time, keeping the `width` best. Chains are ranked by their mean logit: a product
 * or a minimum can only fall as a chain grows, so a short chain would beat a sound one.
 */
export async function beamSearch(
  generator: LanguageModel,
  scorer: Scorer,
  task: Task,
  options: BeamOptions & { onUpdate?(tree: BeamTree): void },
  job: Job,
): Promise<BeamTree> {
  const {
    width = BEAM_DEFAULTS.width,
    expansions = BEAM_DEFAULTS.expansions,
    maxSteps = BEAM_DEFAULTS.maxSteps,
  } = options;
  requireStepScores(scorer, "it cannot guide a beam search");
  const { problem } = task;
  const nodes: BeamNode[] = [];
  const tree: BeamTree = {
    problem,
    generator: generator.info.name,
    model: scorer.info.name,
    nodes,
    best: [],
    answer: null,
    correct: null,
  };
  const stepJob = { ...job, onProgress: undefined };

  async function expand(parent: BeamNode | undefined): Promise<void> {
    const steps = chainTo(parent, nodes).map((node) => node.text);
    const next = await sampleNextSteps(generator, { task, steps, count: expansions, options }, stepJob);
    if (parent && next.mayEnd) parent.state = "finished";
    for (const { text, duplicates } of next.steps) {
      const rating = await rateSolution(scorer, solutionOf(task, [...steps, text]), stepJob, {
        reducer: "mean-logit",
      });
      const { score } = rating.steps[steps.length];
      nodes.push({
        id: nodes.length,
        parent: parent?.id ?? null,
        depth: steps.length,
        text,
        score,
        value: rating.score,
        state: "pruned",
        duplicates,
      });
    }
  }

  let beams: (BeamNode | undefined)[] = [undefined];
  for (let depth = 0; depth < maxSteps && beams.length > 0; depth++) {
    job.onProgress?.({ message: "Searching, steps deep", done: depth, total: null });
    const firstChild = nodes.length;
    for (const beam of beams) await expand(beam);
    const survivors = nodes.slice(firstChild).sort(byValue).slice(0, width);
    for (const node of survivors) node.state = statesAnswer(node.text) ? "finished" : "kept";
    const open = survivors.filter((node) => node.state === "kept");
    const finished = nodes.filter((node) => node.state === "finished").sort(byValue);
    const isSettled = finished.length >= width && open.every((node) => byValue(finished[0], node) < 0);
    if (isSettled) for (const node of open) node.state = "pruned";
    beams = isSettled ? [] : open;
    options.onUpdate?.(structuredClone(tree));
  }

  const [end] = bestEnds(nodes);
  if (!end) throw new RunError(`${tree.generator} wrote no step. It may have spent its tokens on thinking.`);
  const chain = chainTo(end, nodes);
  const text = end.state === "finished" ? chain.map((node) => node.text).join("\n\n") : "";
  return { ...tree, best: chain.map((node) => node.id), ...gradeText(text, task) };
}
