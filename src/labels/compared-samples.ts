import { stepsWithResults } from "../agents/as-text";
import type { Attempt, Example } from "../datasets/types";
import { normalText, problemKey } from "../solution/problem";
import type { LabelLog } from "./log";

/** Two samples of one problem that have a verdict. `key` is their `pairKey`. */
export interface Comparison {
  key: string;
  sides: [Attempt, Attempt];
}

interface Waiting {
  key: string;
  responses: string[];
  /** The two samples, as the rows bring them. */
  found: (Attempt | undefined)[];
  isSelected: boolean;
}

/** Finds the two samples of each side-by-side verdict, which may be in any two rows. */
export class ComparedSamples {
  private readonly waiting = new Map<string, Waiting[]>();

  constructor(log: LabelLog) {
    for (const [problem, keys] of log.pairsOfProblem) {
      const verdicts = [...keys].flatMap((key): Waiting[] => {
        const opinions = log.preferences.get(key)!;
        const responses = opinions[0].responses.map(normalText);
        return opinions.some(({ verdict }) => verdict)
          ? [{ key, responses, found: [], isSelected: false }]
          : [];
      });
      if (verdicts.length > 0) this.waiting.set(problem, verdicts);
    }
  }

  /** Takes every row, with the samples of it that a filter has kept. A verdict is selected if either side is. */
  completedBy(example: Example, selected: Attempt[]): (Comparison & { isSelected: boolean })[] {
    const problem = this.waiting.size > 0 && example.kind !== "preference" && problemKey(example);
    const verdicts = problem && this.waiting.get(problem);
    if (!verdicts) return [];
    const samples = new Map(example.attempts.map((attempt) => [normalText(attempt.text), attempt]));
    const kept = new Set(selected.map(({ text }) => normalText(text)));
    for (const verdict of verdicts) {
      for (const [at, text] of verdict.responses.entries())
        if (samples.has(text)) verdict.found[at] ??= asSide(example, samples.get(text)!);
      verdict.isSelected ||= verdict.responses.some((text) => kept.has(text));
    }
    const isComplete = ({ found }: Waiting): boolean => Boolean(found[0] && found[1]);
    const rest = verdicts.filter((verdict) => !isComplete(verdict));
    if (rest.length > 0) this.waiting.set(problem, rest);
    else this.waiting.delete(problem);
    return verdicts
      .filter(isComplete)
      .map(({ key, found, isSelected }) => ({ key, sides: found as Comparison["sides"], isSelected }));
  }
}

/** A sample as one side of a pair: without its labels, and for a trajectory with its tool results in the text. */
export function asSide({ run }: Example, { text, steps, place }: Attempt): Attempt {
  if (!run) return { text, steps, place };
  const whole = stepsWithResults(steps, run);
  return { text: whole.join("\n\n"), steps: whole, place };
}

/** A pair row of two samples, which have rows of their own. */
export function pairOfSamples({ run, ...example }: Example, attempts: Attempt[]): Example {
  return { ...example, kind: "preference", isComparison: true, attempts };
}
