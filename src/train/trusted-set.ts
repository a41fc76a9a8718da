import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { count } from "../support/words";
import type { LabelledFile } from "./labelled-files";
import type { LabelledSolution } from "./labelled-solutions";
import type { TrainingSet } from "./training-set";

const MIN_PER_VERDICT = 3;

/** The solutions of a trusted set that can steer the domains' weights without touching the held-out problems. */
export function trustedAmong(
  { solutions, counts }: LabelledFile,
  { domains, parts }: TrainingSet,
  job: Job,
): LabelledSolution[] {
  const sources = [...domains.keys()].filter((domain) => domains.get(domain)!.has("training"));
  if (sources.length < 2) {
    throw new InputError(
      `A trusted set weighs sources against each other, but all rows are from "${sources[0]}". Give several files, or rows with different "domain" fields.`,
    );
  }
  const judged = solutions.filter(({ isRight }) => isRight !== null);
  const usable = judged.filter(({ key }) => parts.get(key) !== "heldOut");
  if (usable.length < judged.length)
    job.onNotice?.(
      `Left out ${count(judged.length - usable.length, "trusted solution")} whose problem is held out for the figures.`,
    );
  const right = usable.filter(({ isRight }) => isRight).length;
  if (Math.min(right, usable.length - right) < MIN_PER_VERDICT) {
    throw new InputError(
      `${counts.file} has ${count(right, "right solution")} and ${count(usable.length - right, "wrong one")}. A trusted set needs at least ${MIN_PER_VERDICT} of each, and does better with a hundred.`,
    );
  }
  return usable;
}
