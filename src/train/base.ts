import type { TrainedOn } from "../evaluate/trained-on";
import type { Network, StepInput } from "../scoring/builtin/network";
import type { FirstErrorRule } from "../scoring/types";
import type { Solution } from "../solution/types";
import type { Job } from "../support/job";
import type { TrainingStep } from "./examples";
import type { FitOptions } from "./fit";
import type { Listed } from "./listed";
import type { ModelCard } from "./types";

export interface Flagging {
  rule: FirstErrorRule;
  threshold: number;
}

/** Where a network starts, and how it is fitted. */
export interface Plan extends Pick<FitOptions, "rate" | "pull"> {
  start: Network;
  /** What the network is fitted on, from what the base gives. */
  prepare(input: StepInput): StepInput;
  /** The fitted network, made to take what the base gives. */
  finish(network: Network): Network;
}

/** The model that training starts from: the built-in one to adapt, or an imported one to put a head on. */
export interface Base {
  name: string;
  seesImages?: boolean;
  method: ModelCard["method"];
  /** What it has learnt from already, and will carry into the new model. */
  trainedOn?: TrainedOn;
  /** The rule of the model that comes out. */
  rule: FirstErrorRule;
  inputsOf(solution: Solution, job: Job): Promise<(StepInput | null)[]>;
  /** A step's input without what tells where it stands in its solution. */
  outOfContext(input: StepInput): StepInput;
  plan(training: Listed<TrainingStep>): Plan;
  /** Its own scores; null if it rates no steps. Call it after the last `inputsOf`. */
  rate(solutions: Listed<Solution>, job: Job): Promise<(Flagging & { scores: (number | null)[][] }) | null>;
  /** `files` are further files for the folder, by name. */
  save(
    folder: string,
    network: Network,
    model: Flagging & { name: string; card: Record<string, unknown>; files: Record<string, string> },
    replace: boolean,
  ): Promise<void>;
  dispose(): Promise<void>;
}
