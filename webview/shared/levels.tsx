import type { VNode } from "preact";
import type { StepLevel } from "../../src/scoring/types";

/** Each level has its own shape, the same as in the editor's gutter, so colour is never the only sign. */
const LEVELS: Record<StepLevel, { words: string; path: string; filled?: string }> = {
  unscored: { words: "not rated", path: "M5 8h6" },
  calm: { words: "looks right", path: "M4 8.5l3 3 5-6.5" },
  carried: { words: "follows an error", path: "M8 3.5v8.5M4.5 8.5L8 12l3.5-3.5" },
  unsure: { words: "unsure", path: "M3.5 9.5c1.5-3.5 3-3 4.5-1.5s3 2 4.5-1.5" },
  doubtful: { words: "doubtful", path: "M8 3l5.5 10h-11z" },
  "first-error": { words: "likely first error", path: "M8 6v3.5M8 11.9v.1", filled: "M8 1l7.5 13.5h-15z" },
  proved: {
    words: "proved wrong",
    path: "M5.5 5.5l5 5M10.5 5.5l-5 5",
    filled: "M8 1a7 7 0 100 14A7 7 0 008 1z",
  },
};

export function levelWords(level: StepLevel): string {
  return LEVELS[level].words;
}

export function LevelMark({ level }: { level: StepLevel }): VNode {
  const { words, path, filled } = LEVELS[level];
  return (
    <svg class={`mark level-${level}`} viewBox="0 0 16 16" role="img" aria-label={words}>
      {filled && <path class="solid" d={filled} />}
      <path class={filled ? "cut" : "line"} d={path} />
    </svg>
  );
}
