import { checkBy } from "../../checks/check-solution";
import { CURRENT_EDITION } from "../../checks/editions";
import type { StepCheck } from "../../checks/types";
import type { Solution } from "../../solution/types";
import { featureReader, FIRST_FEATURES, see } from "./features";
import type { BuiltinModel } from "./model-files";
import type { StepInput } from "./network";
import { type Unfamiliar, unfamiliarKinds } from "./scope";

export interface Reading {
  inputs: StepInput[];
  /** The checks that the inputs count. */
  checks: StepCheck[];
  unfamiliar: Unfamiliar[];
}

export const featuresIn = ({ settings }: BuiltinModel): string[] => settings.features ?? FIRST_FEATURES;

/** Shows a model a solution as it was shown those that it was trained on. `current` spares it the checks, if they serve. */
export function readerFor(model: BuiltinModel): (solution: Solution, current?: StepCheck[]) => Reading {
  const inputsOf = featureReader(featuresIn(model));
  return (solution, current) => {
    const checks = current && model.edition === CURRENT_EDITION ? current : checkBy(model.edition, solution);
    const seen = see(solution, checks);
    return { inputs: inputsOf(seen), checks, unfamiliar: unfamiliarKinds(seen, model.scope) };
  };
}
