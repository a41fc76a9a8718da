/** Null where we cannot tell. */
export type Verdict = boolean | null;

export function all(verdicts: Verdict[]): Verdict {
  return verdicts.includes(false) ? false : verdicts.includes(null) ? null : true;
}

/** The first that is true spares the rest. */
export function any(...tests: (() => Verdict)[]): Verdict {
  let best: Verdict = false;
  for (const test of tests) {
    const verdict = test();
    if (verdict) return true;
    if (verdict === null) best = null;
  }
  return best;
}

/** Thrown when a comparison has used up its work. */
export class TooMuchWork extends Error {}

/** Far more than any real answer needs, and a fraction of a second. */
const WORK = 40_000;

/** What one comparison of two answers knows, and how much work it has left. */
export class Comparison {
  private work = WORK;

  /** With `isGrading`, the second answer is the gold one, which may be rounded or loosely written. */
  constructor(
    readonly problem: string,
    readonly isGrading: boolean,
  ) {}

  /** Work is counted, not timed, so that a verdict is the same on every machine. */
  spend(work: number): void {
    if ((this.work -= work) < 0) throw new TooMuchWork();
  }
}
