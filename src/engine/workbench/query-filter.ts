import { type Filter, parseFilter } from "../../columns/filter";
import { quotedName } from "../../columns/expression";
import type { SampleTable } from "../../columns/table";
import { messageOf } from "../../support/errors";
import { allOf, readSearch } from "./query";
import type { OfferedColumn, Query } from "./types";

export function offeredColumns({ catalogue }: SampleTable): OfferedColumn[] {
  return catalogue.all.map(({ name, type, about, isLong }) => ({
    name,
    type,
    about,
    isLong,
    spelling: quotedName(name),
  }));
}

/**
 * A query's filters and its search as one filter, without those that were picked from the column `except`. A search
 * that cannot be read may be half typed, so it is only reported; a filter that cannot be read throws.
 */
export function filterOf(
  table: SampleTable,
  { filters, search }: Pick<Query, "filters" | "search">,
  except?: string,
): { where: string; filter?: Filter; searchError?: string } {
  const parts = filters
    .filter(({ column }) => column === undefined || column !== except)
    .map(({ where }) => where);
  const typed = readSearch(search, offeredColumns(table));
  let searchError;
  try {
    if ("where" in typed && parseFilter(typed.where, table.catalogue)) parts.push(typed.where);
  } catch (error) {
    searchError = messageOf(error);
  }
  const where = allOf(parts);
  return { where, filter: where ? parseFilter(where, table.catalogue) : undefined, searchError };
}
