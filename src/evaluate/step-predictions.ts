import { explain } from "../judge/explain";
import { concurrencyOf } from "../judge/judge";
import type { Explanation } from "../judge/types";
import { pickFirstError } from "../scoring/first-error";
import type { FirstErrorRule } from "../scoring/types";
import { scoreAll, type StepScores } from "../search/score-all";
import type { Job } from "../support/job";
import { workThrough } from "../support/work-through";
import type { ScoredStep } from "./auroc";
import { type Contender, valuesOf } from "./contender";
import type { GoldSolution } from "./gold";
import type { Evaluation } from "./types";

/** A model's word on one solution, held against the gold labels. */
export interface StepOutcome {
  gold: GoldSolution;
  /** The first error; −1 for none, null for no answer. */
  predicted: number | null;
  /** Labelled steps, and those of them that the model called rightly. */
  labelled: number;
  hits: number;
  scores: StepScores;
  scored: ScoredStep[];
}

export interface Flagging {
  rule: FirstErrorRule;
  threshold: number;
}

/** A solution is passed only if all of it was scored. */
export function predictedError(scores: StepScores, { rule, threshold }: Flagging): number | null {
  return pickFirstError(scores, rule, threshold) ?? (scores.includes(null) ? null : -1);
}

function outcomeOf(
  gold: GoldSolution,
  predicted: number | null,
  calls: (boolean | null)[],
  scores: StepScores = [],
): StepOutcome {
  const labelled = [...gold.right.keys()].filter((step) => gold.right[step] !== null);
  return {
    gold,
    predicted,
    labelled: labelled.length,
    hits: labelled.filter((step) => calls[step] === gold.right[step]).length,
    scores,
    scored: labelled.flatMap((step) =>
      scores[step] == null ? [] : [{ score: scores[step], right: gold.right[step]! }],
    ),
  };
}

export function alwaysCorrect(gold: GoldSolution): StepOutcome {
  return outcomeOf(
    gold,
    -1,
    gold.steps.map(() => true),
    gold.steps.map(() => 1),
  );
}

function scoredOutcome(gold: GoldSolution, found: StepScores | null, flagging: Flagging): StepOutcome {
  const scores = found ?? gold.steps.map(() => null);
  // The other rule's threshold is on a whole solution, not on a step.
  const cut = flagging.rule === "first-below" ? flagging.threshold : 0.5;
  return outcomeOf(
    gold,
    predictedError(scores, flagging),
    scores.map((score) => (score === null ? null : score >= cut)),
    scores,
  );
}

type Judged = Pick<Explanation, "verdict" | "firstError"> & { verdicts: Explanation["verdict"][] };

function judgedOutcome(gold: GoldSolution, judged: Judged | null): StepOutcome {
  if (!judged) return outcomeOf(gold, null, []);
  const predicted = judged.verdict === "correct" ? -1 : judged.firstError;
  // Naming the first error passes the steps before it.
  const implied = (step: number): boolean | null =>
    predicted === null || (predicted >= 0 && step > predicted) ? null : step !== predicted;
  const calls = judged.verdicts.map((verdict, step) => (verdict ? verdict === "correct" : implied(step)));
  return outcomeOf(gold, predicted, calls);
}

export async function predictSteps(
  contender: Contender,
  solutions: GoldSolution[],
  threshold: number | undefined,
  failures: Evaluation["failures"],
  job: Job,
): Promise<{ outcomes: StepOutcome[]; flagging?: Flagging }> {
  if ("scorer" in contender) {
    const { info } = contender.scorer;
    const flagging = { rule: info.rule, threshold: threshold ?? info.threshold };
    const scores = valuesOf(await scoreAll(contender.scorer, solutions, job), solutions, failures);
    return { flagging, outcomes: solutions.map((gold, at) => scoredOutcome(gold, scores[at], flagging)) };
  }
  const { judge } = contender;
  async function ask(gold: GoldSolution, job: Job): Promise<Judged> {
    const { verdict, firstError, steps } = await explain(judge, gold, job);
    return { verdict, firstError, verdicts: steps.map((step) => step.verdict) };
  }
  const plan = { activity: `Asking ${judge.model.info.name}`, concurrency: concurrencyOf(judge.model) };
  const judged = valuesOf(await workThrough(solutions, plan, ask, job), solutions, failures);
  return { outcomes: solutions.map((gold, at) => judgedOutcome(gold, judged[at])) };
}
