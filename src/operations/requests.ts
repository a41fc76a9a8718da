import { openDataset } from "../datasets/open";
import type { Example } from "../datasets/types";
import { countParts } from "../judge/parts";
import { sidesOf } from "../judge/subjects";
import type { RaterRequest } from "../judge/types";
import { isJudgeRater } from "../models/names";
import type { ModelRequest } from "../models/types";
import { BEAM_DEFAULTS } from "../search/beam";
import { DEFAULT_ROLLOUTS } from "../search/rollout";
import type { Job } from "../support/job";
import { sum } from "../support/numbers";
import type { Input } from "./operation";

/** The options of any operation that decide how often a language model is asked. */
export interface Workload extends Input {
  model?: RaterRequest | RaterRequest[];
  judge?: ModelRequest | ModelRequest[];
  corrector?: ModelRequest;
  generator?: ModelRequest;
  asking?: { votes?: number; maxTokens?: number };
  samples?: number;
  rollouts?: number;
  binarySearch?: boolean;
}

export interface Requests {
  model: string;
  requests: number;
}

type PerRow = (example: Example) => number;

const USUAL_REPLY_TOKENS = 4096;

/**
 * How many requests an operation will make of each language model, if none is answered from the cache, none has
 * to be made again, and the model can read each solution whole.
 */
export async function countRequests(operation: string, work: Workload, job: Job): Promise<Requests[]> {
  const uses = usesOf(operation, work);
  const counts = uses.map(([{ model }]) => ({ model, requests: 0 }));
  for (const file of work.files) {
    const read = { ...work.read, ...work.read?.byFile?.[file], problemsOnly: operation === "search" };
    for await (const row of (await openDataset(file, read)).rows(job))
      if ("example" in row) uses.forEach(([, perRow], at) => (counts[at].requests += perRow(row.example)));
  }
  return counts;
}

function usesOf(operation: string, work: Workload): [ModelRequest, PerRow][] {
  const { votes = 1, maxTokens = USUAL_REPLY_TOKENS } = work.asking ?? {};
  const { width, expansions, maxSteps } = BEAM_DEFAULTS;
  const searching = (): number => work.samples ?? expansions * (1 + width * (maxSteps - 1));
  const explaining: PerRow = ({ attempts }) => sum(attempts.map(({ steps }) => countParts(steps, maxTokens)));
  const judging: PerRow = (example) => {
    if (example.kind !== "preference") return explaining(example);
    const { chosen, rejected } = sidesOf(example);
    if (operation === "judge") return 2 * votes;
    return chosen.length * rejected.length * (operation === "evaluate" ? 2 * votes : 1);
  };
  // At worst it tries every step, and then the bare problem.
  const prefixesOf = (steps: number): number =>
    (work.binarySearch ? Math.ceil(Math.log2(steps)) + 1 : steps) + 1;
  const rollingOut: PerRow = ({ attempts }) =>
    sum(attempts.map(({ steps }) => prefixesOf(steps.length || 1))) * (work.rollouts ?? DEFAULT_ROLLOUTS);

  const raters = [work.model ?? []].flat().filter(({ model }) => isJudgeRater(model));
  const judges = [
    work.judge ?? [],
    operation === "bundle" ? (work.corrector ?? work.judge ?? []) : [],
  ].flat();
  return [
    ...raters.map((rater): [ModelRequest, PerRow] => [
      rater,
      (example) =>
        (rater.judging?.votes ?? votes) * (operation === "search" ? searching() : explaining(example)),
    ]),
    ...judges.map((judge): [ModelRequest, PerRow] => [judge, judging]),
    ...[work.generator ?? []]
      .flat()
      .map((generator): [ModelRequest, PerRow] => [
        generator,
        operation === "search" ? searching : rollingOut,
      ]),
  ];
}
