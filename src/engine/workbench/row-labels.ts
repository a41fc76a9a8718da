import { firstErrorOf } from "../../datasets/formats/attempts";
import type { Example } from "../../datasets/types";
import { isConflict } from "../../labels/agreement";
import type { LabelLog } from "../../labels/log";
import { currentOpinion, isFlagged, preferencesOf } from "../../labels/lookup";
import { isByPerson } from "../../labels/opinions";
import { withLabels } from "../../labels/overlay";
import { solutionOf } from "../../solution/problem";
import type { LabelProgress } from "./types";

export interface RowLabels {
  /** By people, in the log. */
  progress: LabelProgress;
  /** By anyone, the file included. */
  hasLabels: boolean;
  /** As the labels have it: −1 for none, and undefined where they don't say or the row has several attempts. */
  firstError: number | undefined;
  hasConflict: boolean;
  flagged: boolean;
}

export function rowLabels(example: Example, log: LabelLog, labeller: string): RowLabels {
  const { attempts, kind } = example;
  const paths = attempts.map(({ steps }) => log.steps.pathOf(solutionOf(example, steps)));
  const byPeople = attempts.map(({ steps }, at) =>
    steps.map((_, step) => {
      const opinion = currentOpinion(paths[at][step], labeller);
      return opinion && isByPerson(opinion) ? opinion.label : null;
    }),
  );
  const verdicts = preferencesOf(log, example);
  const flagged = isFlagged(log, example, labeller);
  const isDone =
    flagged || verdicts.length > 0 || byPeople.every((labels) => firstErrorOf(labels) !== undefined);
  const isBegun = byPeople.some((labels) => labels.some((label) => label !== null));
  const merged = paths.some((path) => path.length > 0)
    ? withLabels(example, log, { labeller }).attempts
    : attempts;
  return {
    progress: isDone ? "done" : isBegun ? "partial" : "none",
    hasLabels:
      isDone ||
      merged.some(
        ({ labels, softLabels, side }) => side || (softLabels ?? labels)?.some((label) => label !== null),
      ),
    firstError: kind === "solution" ? merged[0].firstError : undefined,
    hasConflict:
      paths.some((path) => path.some(isConflict)) || new Set(verdicts.map(({ verdict }) => verdict)).size > 1,
    flagged,
  };
}
