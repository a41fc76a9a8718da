import type { Dataset } from "../../datasets/dataset";
import type { Example } from "../../datasets/types";
import { Column } from "../../support/column";
import { naturalOrder } from "../../support/natural-order";
import type { FieldFilter, FieldValue, Query } from "./types";

/** A row's value. For a field that each sample has: the one that they share, or else their mean. */
export function fieldOf({ fields, attempts }: Example, name: string): FieldValue | undefined {
  if (fields && Object.hasOwn(fields, name)) return fields[name];
  const values = attempts.flatMap(({ fields }) =>
    fields && Object.hasOwn(fields, name) ? fields[name] : [],
  );
  if (values.some((value) => typeof value === "string"))
    return new Set(values).size === 1 ? values[0] : undefined;
  if (values.length < 2) return values[0];
  return Number(
    (values.reduce((sum: number, value) => sum + Number(value), 0) / values.length).toPrecision(12),
  );
}

export function fieldsIn({ byField, where = [], groupBy }: Query): string[] {
  return [byField?.name, groupBy, ...where.map(({ name }) => name)].filter((name) => name !== undefined);
}

export function titleOf(value: FieldValue): string {
  return typeof value === "number" && !Number.isInteger(value)
    ? String(Number(value.toPrecision(4)))
    : String(value);
}

/** Numbers and truth values before texts, and texts in natural order. */
function compareValues(a: FieldValue, b: FieldValue): number {
  if (typeof a === "string" && typeof b === "string") return naturalOrder(a, b);
  return typeof a === "string" ? 1 : typeof b === "string" ? -1 : Number(a) - Number(b);
}

const HOLDS: Record<FieldFilter["relation"], (order: number) => boolean> = {
  "=": (order) => order === 0,
  "≠": (order) => order !== 0,
  "<": (order) => order < 0,
  "≤": (order) => order <= 0,
  ">": (order) => order > 0,
  "≥": (order) => order >= 0,
};

/** Reads one field of every row in the background, and keeps four bytes for each. */
export class FieldValues {
  readonly done: Promise<void>;
  isDone = false;
  /** By code. Code 0 is that of the rows without the field. */
  readonly values: (FieldValue | null)[] = [null];
  readonly codes = new Column(Uint32Array);
  private readonly controller = new AbortController();

  constructor(name: string, dataset: Dataset, onGrow: () => void) {
    // A file that fails meanwhile is being replaced, and the field is read again from the new one.
    this.done = this.read(name, dataset, onGrow).catch(() => undefined);
  }

  cancel(): void {
    this.controller.abort();
  }

  /** Rows that have not been reached yet pass no filter. */
  passes({ relation, value: wanted }: FieldFilter): (row: number) => boolean {
    const verdicts = this.values.map((value) => {
      const areComparable =
        value !== null && wanted !== null && (typeof value === "string") === (typeof wanted === "string");
      if (areComparable) return HOLDS[relation](compareValues(value, wanted));
      return relation === (value === wanted ? "=" : "≠");
    });
    return (row) => row < this.codes.length && verdicts[this.codes.get(row)];
  }

  /** The codes of the values, from the least. */
  ascending(): number[] {
    const { values } = this;
    return [...values.keys()].slice(1).sort((a, b) => compareValues(values[a]!, values[b]!));
  }

  /** Rows with the same value keep their order, and those without one come last. */
  sorted(rows: Uint32Array, isDescending: boolean): Uint32Array {
    const codeOf = (row: number): number => (row < this.codes.length ? this.codes.get(row) : 0);
    const places = new Uint32Array(this.values.length);
    for (const row of rows) places[codeOf(row)]++;
    let next = 0;
    for (const code of [...(isDescending ? this.ascending().reverse() : this.ascending()), 0])
      [places[code], next] = [next, next + places[code]];
    const sorted = new Uint32Array(rows.length);
    for (const row of rows) sorted[places[codeOf(row)]++] = row;
    return sorted;
  }

  private async read(name: string, dataset: Dataset, onGrow: () => void): Promise<void> {
    const known = new Map<FieldValue | null, number>([[null, 0]]);
    for await (const row of dataset.rows({ signal: this.controller.signal })) {
      const value = ("example" in row ? fieldOf(row.example, name) : undefined) ?? null;
      if (!known.has(value)) known.set(value, this.values.push(value) - 1);
      this.codes.push(known.get(value)!);
      onGrow();
    }
    this.isDone = true;
    onGrow();
  }
}
