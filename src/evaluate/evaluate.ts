import type { LabelledReadOptions } from "../labels/labelled-examples";
import type { Reducer } from "../scoring/types";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import type { Contender } from "./contender";
import { readGold } from "./gold";
import { pairReport } from "./pair-report";
import { stepReport } from "./step-report";
import type { Evaluation } from "./types";

export interface EvaluateOptions {
  read?: LabelledReadOptions;
  /** In place of each model's own. */
  threshold?: number;
  /** How a PRM's step scores become a response's, for pairs. */
  reducer?: Reducer;
  seed?: number;
  imageRoot?: string;
}

/** Holds one or two models against the step labels and the preferences in some files. */
export async function evaluate(
  files: string[],
  contenders: Contender[],
  options: EvaluateOptions,
  job: Job,
): Promise<Evaluation> {
  const gold = await readGold([...new Set(files)], options, job);
  const { solutions, preferences, unlabelled, failures } = gold;
  if (solutions.length + preferences.length === 0) {
    const unread = failures.length > 0 ? ` The first row that could not be read: ${failures[0].error}` : "";
    throw new InputError(
      `There is nothing to evaluate against in ${files.join(", ")}: no step labels and no preferences, a model's aside. Label some steps, or name the field with --labels-key.${unread}`,
    );
  }
  return {
    steps: solutions.length > 0 ? await stepReport(gold, contenders, options, job) : null,
    pairs: preferences.length > 0 ? await pairReport(gold, contenders, options, job) : null,
    unlabelled,
    failures,
  };
}
