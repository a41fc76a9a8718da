import { detached } from "../../support/words";

/** Problems that agree this far may come from one template. */
const HEAD = 40;
/** Two may agree by chance. */
const LEAST_PROBLEMS = 3;
const MOST_ROWS = 2000;
const LONGEST = 4000;
const UP_TO_LAST_STOP = /^[^]*(?:[.:?!]\s+|[。：？！\n]\s*)/;

/** Learns the instructions that many problems start with, so that a list can show what differs. */
export class Openings {
  private readonly byHead = new Map<string, { shared: string; problems: Set<string> }>();
  private rows = 0;

  /** `key` tells problems apart, since the samples of one share all of it. */
  note(problem: string, key: string): void {
    if (this.rows++ >= MOST_ROWS) return;
    const head = detached(problem.slice(0, HEAD));
    const known = this.byHead.get(head) ?? {
      shared: detached(problem.slice(0, LONGEST)),
      problems: new Set(),
    };
    this.byHead.set(head, known);
    let length = 0;
    while (length < known.shared.length && known.shared[length] === problem[length]) length++;
    known.shared = known.shared.slice(0, length);
    known.problems.add(key);
  }

  /** The problem from its first sentence of its own. */
  without(problem: string): string {
    const known = this.byHead.get(problem.slice(0, HEAD));
    if (!known || known.problems.size < LEAST_PROBLEMS) return problem;
    const opening = UP_TO_LAST_STOP.exec(known.shared)?.[0] ?? "";
    const isInFormula = opening.split("$").length % 2 === 0;
    const rest = problem.startsWith(opening) ? problem.slice(opening.length).trim() : "";
    return opening.length >= HEAD && rest && !isInFormula ? `… ${rest}` : problem;
  }
}
