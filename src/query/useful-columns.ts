import { LATEST_SCORES } from "../columns/definitions/sidecars";
import { parseFilter } from "../columns/filter";
import type { SampleTable } from "../columns/table";
import type { SampleColumn } from "../columns/types";
import type { QueryRequest } from "./query";

/** What to show where nothing is selected: the main columns that the first samples have, and those that the query names. */
export async function usefulColumns(
  { catalogue, sidecars }: SampleTable,
  { where, groupBy, orderBy = [] }: Omit<QueryRequest, "out">,
): Promise<string[]> {
  const hasValues = (name: string): boolean =>
    catalogue.first
      .slice(0, 20)
      .some(([sample, context]) => (catalogue.get(name) as SampleColumn).of(sample, context) !== null);
  const main = (groupBy ? ["correct", "reward"] : ["train_step", "answer", "correct", "reward"]).filter(
    hasValues,
  );
  if (await sidecars.exists(LATEST_SCORES)) main.push("score");
  if (groupBy) return main;
  const named = [
    ...(where ? parseFilter(where, catalogue).columns : []),
    ...orderBy.map((name) => name.replace(/^-/, "")),
  ];
  const offered = named.filter((name) => catalogue.has(name) && !catalogue.get(name).isInternal);
  return [...new Set([...main, ...offered, "problem"])];
}
