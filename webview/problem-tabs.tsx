import type { VNode } from "preact";
import type { ProblemTab } from "../src/extension/editor/problem-tab";
import { LevelMark } from "./shared/levels";

/** The problems of a file that has several. */
export function ProblemTabs({
  problems,
  onShow,
}: {
  problems: ProblemTab[];
  onShow(problem: number): void;
}): VNode | null {
  if (problems.length === 0) return null;
  return (
    <nav class="row wrap problem-tabs" aria-label="Problems">
      <span class="muted">Problem</span>
      {problems.map(({ title, level, isShown }, problem) => (
        <button class="row" title={title} aria-current={isShown} onClick={() => onShow(problem)}>
          {problem + 1} <LevelMark level={level} />
        </button>
      ))}
    </nav>
  );
}
