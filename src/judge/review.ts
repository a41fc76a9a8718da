import { firstErrorOf } from "../datasets/formats/attempts";
import { decideSteps } from "../labels/decide";
import type { LabelLog } from "../labels/log";
import type { StepOpinion } from "../labels/types";
import type { Sample } from "../samples/sample";

/** How a person's review of a judge's labels stands. */
export interface ReviewTally {
  judged: number;
  /** Those that a person has labelled too, and those in which both name the same first error, or none. */
  reviewed: number;
  agreed: number;
}

/** What can contradict a judge, the strongest evidence first. */
const DISPUTES = [
  "a person's label",
  "the file's labels",
  "a proved error",
  "a wrong final answer",
  "a correct final answer",
] as const;

export interface JudgeReview {
  /** By the judge; −1 for none. */
  firstError: number;
  state: "pending" | "agreed" | "overruled";
  dispute: (typeof DISPUTES)[number] | null;
}

/** Labels from rollouts are a model's too, but come with a count. */
const isJudges = ({ origin, rollouts, label }: StepOpinion): boolean =>
  origin === "model" && !rollouts && label !== null;

/** The first error by the judge that labelled last: −1 for none, undefined where no judge labelled the whole solution. */
function judgedFirstError(opinions: StepOpinion[][]): number | undefined {
  for (const judge of (opinions[0] ?? []).filter(isJudges).toSorted((a, b) => b.time.localeCompare(a.time))) {
    const labels = opinions.map(
      (all) => all.find((each) => isJudges(each) && each.labeller === judge.labeller)?.label ?? null,
    );
    const firstError = firstErrorOf(labels);
    if (firstError !== undefined) return firstError;
  }
}

/** How a judge's labels on a sample stand against everything else; null if no judge has labelled it. */
export function reviewOf(sample: Sample, log: LabelLog, labeller?: string): JudgeReview | null {
  const { solution, attempt } = sample;
  const path = log.steps.pathOf(solution);
  if (path.length === 0) return null;
  const firstError = judgedFirstError(solution.steps.map((_, step) => path[step]?.opinions ?? []));
  if (firstError === undefined) return null;
  const people = decideSteps(log, solution, attempt, { labeller, personOnly: true }).map(
    ({ counted }) => counted?.label ?? null,
  );
  const reviewed = firstErrorOf(people);
  if (reviewed !== undefined)
    return { firstError, state: reviewed === firstError ? "agreed" : "overruled", dispute: null };
  const contradicts = (label: number | null, step: number): boolean =>
    label !== null && (firstError < 0 || step <= firstError) && label < 0 !== (step === firstError);
  const evidence = [
    () => people.some(contradicts),
    () => attempt.labels?.some(contradicts),
    () => firstError < 0 && sample.errors > 0,
    () => firstError < 0 && sample.correct === false,
    () => firstError >= 0 && sample.correct && sample.errors === 0,
  ];
  return { firstError, state: "pending", dispute: DISPUTES[evidence.findIndex((holds) => holds())] ?? null };
}

/** From 0, the first to review, to 1. `scored` is the first error by the latest scores, or null. */
export function reviewRank(
  state: unknown,
  dispute: unknown,
  judged: unknown,
  scored: unknown,
): number | null {
  if (state !== "pending") return state === null ? null : state === "agreed" ? 1 : 0.9;
  if (dispute !== null) return DISPUTES.indexOf(dispute as never) / 20;
  return judged === (scored ?? -1) ? 0.8 : judged === -1 || scored === null ? 0.4 : 0.6;
}
