import type { Attempt, Example } from "../datasets/types";
import { normalText, problemKey } from "../solution/problem";
import { grouped } from "../support/grouped";
import type { LabelLog } from "./log";

interface Verdict {
  problem: string;
  responses: string[];
  /** The two samples, as the rows bring them. */
  found: (Attempt | undefined)[];
}

/** Verdicts between two samples of one problem. Each becomes a pair once the rows have shown both. */
export class ComparedSamples {
  private readonly waiting: Map<string, Verdict[]>;

  constructor(log: LabelLog) {
    const verdicts = [...log.preferences.values()]
      .filter((opinions) => opinions.some(({ verdict }) => verdict))
      .map(([asked]): Verdict => ({
        problem: problemKey(asked),
        responses: asked.responses.map(normalText),
        found: [],
      }));
    this.waiting = grouped(verdicts, ({ problem }) => problem);
  }

  completedBy(example: Example): Example[] {
    const verdicts =
      this.waiting.size > 0 && example.kind !== "preference" && this.waiting.get(problemKey(example));
    if (!verdicts) return [];
    const samples = new Map(example.attempts.map((attempt) => [normalText(attempt.text), attempt]));
    for (const verdict of verdicts)
      verdict.found = verdict.responses.map((text, at) => verdict.found[at] ?? samples.get(text));
    const isComplete = ({ found }: Verdict): boolean => found.every(Boolean);
    this.waiting.set(
      verdicts[0].problem,
      verdicts.filter((verdict) => !isComplete(verdict)),
    );
    if (verdicts.every(isComplete)) this.waiting.delete(verdicts[0].problem);
    const bare = ({ text, steps }: Attempt): Attempt => ({ text, steps });
    return verdicts
      .filter(isComplete)
      .map(({ found }) => ({ ...example, kind: "preference", attempts: (found as Attempt[]).map(bare) }));
  }
}
