import type { Judge } from "../judge/judge";
import type { Scorer } from "../scoring/types";
import type { Attempted } from "../support/work-through";
import type { Evaluation, RowPlace } from "./types";

/** A model under evaluation. */
export type Contender = { scorer: Scorer } | { judge: Judge };

export function identityOf(contender: Contender): { name: string; kind: "builtin" | "prm" | "judge" } {
  return "judge" in contender
    ? { name: contender.judge.model.info.name, kind: "judge" }
    : { name: contender.scorer.info.name, kind: contender.scorer.info.kind };
}

/** The values, with null for each failure, which is noted under its row. */
export function valuesOf<T>(
  results: Attempted<T>[],
  places: RowPlace[],
  failures: Evaluation["failures"],
): (T | null)[] {
  return results.map((result, at) => {
    if ("value" in result) return result.value;
    failures.push({ file: places[at].file, row: places[at].row, error: result.error });
    return null;
  });
}
