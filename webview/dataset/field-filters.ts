import type { FieldFilter, Query } from "../../src/engine/workbench/types";

const RELATIONS: Record<string, FieldFilter["relation"]> = {
  "=": "=",
  "==": "=",
  "!=": "≠",
  "<": "<",
  "<=": "≤",
  ">": ">",
  ">=": "≥",
};

/** The filter that a search such as "reward < 0.5" stands for; null while it lacks its value. */
export function typedFilter(text: string, fields: string[]): FieldFilter | null | undefined {
  const [, typed = "", relation, value] = /^\s*(.+?)\s*(==?|!=|[<>]=?)\s*(.*?)\s*$/.exec(text) ?? [];
  const name = fields.find((field) => field.toLowerCase() === typed.toLowerCase());
  if (name === undefined) return undefined;
  if (value === "") return null;
  const parsed = /^(?:true|false)$/i.test(value)
    ? /^t/i.test(value)
    : Number.isFinite(Number(value))
      ? Number(value)
      : value.replace(/^"(.*)"$/, "$1");
  return { name, relation: RELATIONS[relation], value: parsed };
}

export function filterTitle({ name, relation, value }: FieldFilter): string {
  return value === null ? `no ${name}` : `${name} ${relation} ${value}`;
}

/** Adds filters on one field. Picking a value replaces the earlier ones on that field, while typed ones add up to a range. */
export function withFilters({ where = [] }: Query, filters: FieldFilter[], replaces = true): Partial<Query> {
  const [{ name, relation }] = filters;
  const isReplaced = (old: FieldFilter): boolean =>
    old.name === name && (replaces || (old.relation === relation && relation !== "≠"));
  return { where: [...where.filter((old) => !isReplaced(old)), ...filters] };
}
