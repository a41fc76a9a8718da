import type { Example } from "../datasets/types";
import { problemKey } from "../solution/problem";
import type { Solution } from "../solution/types";
import { stepKeys } from "./step-tree";

/** The place of a solution file's first solution. The places of any others start with it. */
export const DOCUMENT_PLACE = "document";
/** How the place of a rated selection starts. */
export const SELECTION_PLACE = `${DOCUMENT_PLACE} selection`;

export function placeOf({ id, kind }: Example, row: number, attempt: number): string {
  return (id === null ? `row ${row}` : `id ${id}`) + (kind === "solution" ? "" : ` #${attempt}`);
}

/** For each solution of a file, what else the file holds: the other problems, and other solutions to its own. */
export function keysElsewhere(solutions: Solution[]): string[][] {
  const problems = solutions.map(problemKey);
  return problems.map((own, at) =>
    problems.flatMap((key, other) => (other === at ? [] : key === own ? stepKeys(solutions[other]) : key)),
  );
}
