import type { StepLevel } from "../../scoring/types";

/** One of a file's several problems, by its gravest step. */
export interface ProblemTab {
  title: string;
  level: StepLevel;
  isShown: boolean;
}
