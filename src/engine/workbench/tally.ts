import type { SampleTable } from "../../columns/table";
import type { Value } from "../../columns/types";
import { trainingStepOf } from "../../samples/group";
import type { WorkbenchStatus } from "./types";

/** The columns behind the toolbar's counts and the menu of filters. They are filled when a file is opened. */
export const TALLIED = [
  "labelled",
  "label.any",
  "label.first_error",
  "label.conflict",
  "label.flagged",
  "judge.review",
  "group_key",
  "scored",
  "score",
  "worst_order",
];

export type Tally = Pick<
  WorkbenchStatus,
  "hasGroups" | "surveyed" | "samples" | "scored" | "labelled" | "conflicts" | "unreadable" | "review"
>;

/** Each count is of the column that its filter reads, so that the two agree. */
export function tally(table: SampleTable): Tally {
  function count(name: string, wanted: Value = true): number {
    const values = table.values(name);
    let found = 0;
    for (let index = 0, { length } = values; index < length; index++)
      if (values.get(index) === wanted) found++;
    return found;
  }
  const [rows, scores] = [table.values("row"), table.values("scored")];
  let scored = 0;
  for (let index = 0, last: Value = null; index < scores.length; index++)
    if (scores.get(index) === true && last !== (last = rows.get(index))) scored++;
  const [pending, agreed, overruled] = ["pending", "agreed", "overruled"].map((state) =>
    count("judge.review", state),
  );
  return {
    surveyed: Number(rows.get(table.size - 1) ?? -1) + 1,
    samples: table.size,
    hasGroups: hasGroups(table),
    scored,
    labelled: count("labelled"),
    conflicts: count("label.conflict"),
    unreadable: count("unreadable"),
    review: { judged: pending + agreed + overruled, reviewed: agreed + overruled, agreed },
  };
}

/** Whether some problem has several samples. Those of one group are either together, or in rounds over all problems. */
function hasGroups(table: SampleTable): boolean {
  const example = table.catalogue.first[0]?.[0].example;
  if (example && trainingStepOf(example) !== null) return true;
  if (example?.kind === "preference") return false;
  const keys = table.values("group_key");
  for (let index = 1; index < keys.length; index++) {
    const key = keys.get(index);
    if (key !== null && (key === keys.get(index - 1) || key === keys.get(0))) return true;
  }
  return false;
}
