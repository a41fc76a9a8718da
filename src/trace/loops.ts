import { excerpt } from "../support/words";
import { type Repeat, repeatsIn } from "./repeats";
import type { Loop } from "./types";

/**
 * What it takes to be a loop, as least turns and characters; any line will do. Honest work repeats itself too, as
 * in a table or a search through cases, so it takes more where the writer gets out, and more again with a counter.
 */
const LEAST: Record<
  "exact" | "counter",
  Record<"endless" | "left", [turns: number, characters: number][]>
> = {
  exact: {
    endless: [
      [5, 200],
      [3.5, 800],
      [2.5, 4000],
    ],
    left: [
      [8, 500],
      [4.5, 2000],
    ],
  },
  counter: {
    endless: [
      [12, 500],
      [6, 3000],
    ],
    left: [[60, 4000]],
  },
};
/** A loop is endless if no more follows it than either of these. */
const LAST_WORDS = { characters: 200, share: 0.1 };
/** Rows of figures, such as a matrix of zeros, are a loop only from this length. */
const LEAST_WORDLESS = 2000;

/** The loops in some steps, in order. `isUnfinished` says that the writer never came to an end of them. */
export function loopsIn(steps: string[], isUnfinished: boolean): Omit<Loop, "share">[] {
  const text = steps.join("\n\n");
  const isEndless = ({ start, end }: Repeat): boolean =>
    isUnfinished &&
    text.length - end <= Math.max(LAST_WORDS.characters, LAST_WORDS.share * (end - start)) &&
    !text.includes("\\boxed", end);
  function isLoop(repeat: Repeat, kind: keyof typeof LEAST): boolean {
    const { start, again, end, turns } = repeat;
    const isWordless = !/\p{L}{2}|\p{sc=Han}/u.test(text.slice(start, again).replace(/\\[a-z]+/gi, ""));
    if (isWordless && !isEndless(repeat) && end - start < LEAST_WORDLESS) return false;
    return LEAST[kind][isEndless(repeat) ? "endless" : "left"].some(
      (least) => turns >= least[0] && end - start >= least[1],
    );
  }
  const exact = repeatsIn(text, false).filter((repeat) => isLoop(repeat, "exact"));
  // With numbers blurred, an exact loop is found again, a little wider. It is another only if most of it is new.
  const covered = (wide: Repeat): number =>
    exact.reduce(
      (total, { start, end }) => total + Math.max(0, Math.min(end, wide.end) - Math.max(start, wide.start)),
      0,
    );
  const counting = repeatsIn(text, true).filter(
    (repeat) => isLoop(repeat, "counter") && covered(repeat) < (repeat.end - repeat.start) / 2,
  );

  let offset = 0;
  const ends = steps.map((step) => (offset += step.length + 2));
  const stepAt = (at: number): number => ends.findIndex((end) => at < end);
  /** A turn that matches from the last few words of a step starts with the next. */
  const stepFrom = (at: number): number => {
    const step = stepAt(at);
    const rest = text.slice(at, ends[step]).trim();
    return step + Number(step < steps.length - 1 && rest.length < Math.min(20, steps[step].length / 2));
  };
  const loops: Omit<Loop, "share">[] = [];
  for (const repeat of [...exact, ...counting].sort((a, b) => a.start - b.start)) {
    const start = Math.max(stepFrom(repeat.start), loops.at(-1)?.end ?? 0);
    const end = isEndless(repeat) ? steps.length : stepAt(Math.max(repeat.again, repeat.end - 20)) + 1;
    if (end <= start) continue;
    loops.push({
      start,
      repeats_from: Math.min(end, Math.max(start + 1, stepFrom(repeat.again))),
      end,
      turns: Math.round(repeat.turns),
      has_counter: counting.includes(repeat),
      text: excerpt(
        text.slice(Math.max(repeat.start, ends[start - 1] ?? 0), Math.max(repeat.again, ends[start])),
        160,
      ),
    });
  }
  return loops;
}
