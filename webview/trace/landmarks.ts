import type { SolutionView } from "../../src/extension/webview-protocol";

/** A step that is worth reading, and why. */
export interface Landmark {
  step: number;
  kind:
    | "proved"
    | "first-error"
    | "doubtful"
    | "mended"
    | "mend"
    | "answer"
    | "loop"
    | "cut-off"
    | "failed"
    | "hint";
  words: string;
  /** For a mended slip, the step that mends it. */
  mend?: number;
}

const known = new WeakMap<SolutionView, Landmark[]>();

/** In the order of their steps. A loop's repeats have none: they say nothing new. */
export function landmarksOf(view: SolutionView): Landmark[] {
  if (!known.has(view)) known.set(view, find(view));
  return known.get(view)!;
}

function find({ steps, levels, checks, trace, moves = [] }: SolutionView): Landmark[] {
  const found = levels.flatMap((level, step): Landmark[] => {
    const slips = (checks?.[step].findings ?? []).flatMap(({ message, corrected_at: mend }): Landmark[] =>
      mend == null
        ? [{ step, kind: "proved", words: `Proved wrong: ${message}` }]
        : [
            { step, kind: "mended", mend, words: `An error, corrected in step ${mend + 1}: ${message}` },
            { step: mend, kind: "mend", words: `Corrects the error in step ${step + 1}` },
          ],
    );
    if (level === "first-error") return [...slips, { step, kind: level, words: "The likely first error" }];
    // A PRM goes on doubting every step after the one that went wrong.
    const startsDoubt =
      level === "doubtful" && !["doubtful", "first-error", "proved"].includes(levels[step - 1]);
    return startsDoubt ? [...slips, { step, kind: level, words: "The model flags this step" }] : slips;
  });
  const { loops = [], answers = [], cut_off } = trace ?? {};
  return [
    ...found.filter(({ step }) => !loops.some((loop) => step >= loop.repeats_from && step < loop.end)),
    ...moves.flatMap(({ evidence }, step): Landmark[] => [
      ...(evidence.some(({ hasFailed }) => hasFailed)
        ? [{ step, kind: "failed", words: "A tool call failed" } as const]
        : []),
      ...(checks?.[step].hints ?? []).map(({ message }) => ({ step, kind: "hint", words: message }) as const),
    ]),
    ...answers.map(({ step, answer }): Landmark => ({
      step,
      kind: "answer",
      words: `Proposes ${answer}`,
    })),
    ...loops.map(({ start, turns }): Landmark => ({
      step: start,
      kind: "loop",
      words: `Loops ${turns} times`,
    })),
    ...(cut_off ? [{ step: steps.length - 1, kind: "cut-off", words: "Truncated" } as const] : []),
  ].sort((a, b) => a.step - b.step);
}
