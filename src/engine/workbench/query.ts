import type { Query } from "./types";

export function isNarrowed({ filters, search, scoreRange, where = [], hunts = [], step }: Query): boolean {
  return (
    filters.length + where.length + hunts.length > 0 || step != null || search !== "" || scoreRange !== null
  );
}
