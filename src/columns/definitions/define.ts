import type { Aggregate, Column, ColumnInfo, ColumnType } from "../types";

type Definition<Kind> = Kind extends Column
  ? Omit<Kind, keyof ColumnInfo> & Partial<Omit<ColumnInfo, "name" | "type" | "about">>
  : never;

const USUAL_AGGREGATE: Record<ColumnType, Aggregate> = { boolean: "any", number: "mean", text: "common" };

/** Gives the function that declares a column of this source. */
export function columnsFrom(
  source: ColumnInfo["source"],
): (name: string, type: ColumnType, about: string, definition: Definition<Column>) => Column {
  return (name, type, about, definition) => ({
    name,
    type,
    about,
    source,
    aggregate: USUAL_AGGREGATE[type],
    ...definition,
  });
}
