import { basename } from "node:path";
import type { Problem } from "../solution/types";
import { count } from "../support/words";
import { type TrainedOn, trainedOnKey } from "./trained-on";
import type { TrainingOverlap } from "./types";

export interface TrainedModel {
  name: string;
  trainedOn: TrainedOn;
}

/** Finds the problems under evaluation that the models were trained on. */
export class OverlapTally {
  private readonly problems = new Set<number>();

  constructor(private readonly models: TrainedModel[]) {}

  get canMatch(): boolean {
    return this.models.some(({ trainedOn }) => trainedOn.problems.size > 0);
  }

  /** True if any of the models was trained on it: two are compared on the same problems. */
  add(asked: Problem): boolean {
    if (this.models.length === 0) return false;
    const key = trainedOnKey(asked);
    this.problems.add(key);
    return this.models.some(({ trainedOn }) => trainedOn.problems.has(key));
  }

  report(files: string[]): TrainingOverlap[] {
    return this.models.map((model) => {
      const { name, trainedOn } = model;
      const seen = [...this.problems].filter((key) => trainedOn.problems.has(key)).length;
      const problems = this.problems.size;
      const warning = warningOf(model, seen, problems, files);
      return { name, problems, seen, isKnown: trainedOn.isComplete, warning };
    });
  }
}

function warningOf(
  { name, trainedOn }: TrainedModel,
  seen: number,
  problems: number,
  files: string[],
): string | null {
  const { isComplete } = trainedOn;
  const share = `${isComplete ? "" : "at least "}${seen.toLocaleString("en")} of these ${count(problems, "problem")}`;
  if (seen === problems)
    return `${name} was trained on every problem here, so these figures do not show how it does on new ones.`;
  if (seen > 0) return `${name} was trained on ${share}, which flatters it. Judge it by the unseen problems.`;
  if (isComplete) return null;
  const same = files.map((file) => basename(file)).find((file) => trainedOn.files?.includes(file));
  return (
    `It cannot be told whether ${name} was trained on these problems: it comes from an earlier Misstep, which kept no record of them.` +
    (same ? ` It was trained on a file named ${same}, so these figures probably flatter it.` : "")
  );
}
