import { basename } from "node:path";
import { imagePlaceOf } from "../judge/subjects";
import { labelledExamples, type LabelledReadOptions } from "../labels/labelled-examples";
import { imagePaths } from "../solution/images";
import type { Job } from "../support/job";
import { count } from "../support/words";
import { type LabelledSolution, labelledSolutions } from "./labelled-solutions";
import type { SourceCounts } from "./types";

export type TrainingReadOptions = LabelledReadOptions & { imageRoot?: string };

export interface LabelledFile {
  solutions: LabelledSolution[];
  counts: SourceCounts;
}

/**
 * Hands over every solution in a dataset or label log that has a step label or a verdict. If one is cut, all
 * are to be taken as cut: were only the flawed ones marked so, the mark itself would give them away.
 */
export async function scanLabelledFile(
  file: string,
  options: TrainingReadOptions,
  take: (solution: LabelledSolution) => void,
  job: Job,
): Promise<{ counts: SourceCounts; isCut: boolean }> {
  const counts = { file, solutions: 0, steps: 0, wrongSteps: 0, badRows: 0 };
  let [isCut, firstError, flagged] = [false, "", 0];
  const imagePlace = imagePlaceOf(file, options.imageRoot);
  for await (const entry of labelledExamples(file, options, job)) {
    job.onProgress?.({ message: `Reading ${basename(file)}`, done: entry.row + 1, total: null });
    if ("error" in entry) {
      if (counts.badRows++ === 0) firstError = entry.error;
      continue;
    }
    if (entry.example.finishReason === "bad_problem") {
      if (!entry.example.isComparison) flagged++;
      continue;
    }
    for (const solution of labelledSolutions(entry.example, file)) {
      const targets = solution.targets.filter((target) => target !== null);
      counts.solutions++;
      counts.steps += targets.length;
      counts.wrongSteps += targets.filter((target) => target < 0.5).length;
      isCut ||= solution.isCut;
      take(imagePaths(solution).length > 0 ? { ...solution, imagePlace } : solution);
    }
  }
  if (flagged > 0) job.onNotice?.(`${file}: left out ${count(flagged, "row")} flagged as a bad problem.`);
  if (counts.badRows > 0)
    job.onNotice?.(`${file}: left out ${count(counts.badRows, "unreadable row")}. The first, ${firstError}`);
  return { counts, isCut };
}

/** For a file that is small enough to hold. */
export async function readLabelledFile(
  file: string,
  options: TrainingReadOptions,
  job: Job,
): Promise<LabelledFile> {
  const solutions: LabelledSolution[] = [];
  const { counts, isCut } = await scanLabelledFile(file, options, (found) => solutions.push(found), job);
  return { solutions: solutions.map((solution) => ({ ...solution, isCut })), counts };
}
