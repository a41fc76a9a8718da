import { gravestLevel } from "../../scoring/levels";
import { excerpt } from "../../support/words";
import type { ProblemTab } from "./problem-tab";
import type { RatedDocument } from "./rated-document";

/** What the panel offers to switch between; nothing for a file with one problem. */
export function problemTabs({ solutions, focused }: RatedDocument): ProblemTab[] {
  if (solutions.length < 2) return [];
  return solutions.map(({ subject: { spec, levels } }, at) => ({
    title: excerpt(spec.problem, 200),
    level: gravestLevel(levels),
    isShown: at === focused,
  }));
}
