import type { StepLevel } from "../../scoring/types";
import { excerpt } from "../../support/words";
import type { ProblemTab } from "./problem-tab";
import type { RatedDocument } from "./rated-document";

const GRAVEST_FIRST: StepLevel[] = ["proved", "first-error", "doubtful", "unsure", "unscored", "calm"];

/** What the panel offers to switch between; nothing for a file with one problem. */
export function problemTabs({ solutions, focused }: RatedDocument): ProblemTab[] {
  if (solutions.length < 2) return [];
  return solutions.map(({ subject: { spec, levels } }, at) => ({
    title: excerpt(spec.problem, 200),
    level: GRAVEST_FIRST.find((level) => levels.includes(level)) ?? "unscored",
    isShown: at === focused,
  }));
}
