import type { ModelInfo, ModelRequest } from "../../models/types";
import type { Solution } from "../../solution/types";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";

/** A frozen model's view of each step, for training a new head on. */
export interface StepStates {
  /** `revision` changes whenever the states could, so it can key a cache of them. */
  readonly info: ModelInfo;
  readonly size: number;
  /** One per step: the final hidden state where the step ends, or null beyond the context window. */
  read(solution: Solution, job: Job): Promise<(Float32Array | null)[]>;
  dispose(): Promise<void>;
}

export async function openStepStates(_request: ModelRequest, _job: Job): Promise<StepStates> {
  throw new RunError("Hidden states cannot be read yet.");
}
