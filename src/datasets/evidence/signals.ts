import type { Column } from "./columns";

/** One thing about a field that speaks for a role, or against it. */
export interface Signal<Context = void> {
  /** As the user is told it. */
  says: string;
  /** `NEVER` rules the field out. */
  weight: number | ((column: Column, context: Context) => number);
  test(column: Column, context: Context): unknown;
}

export const NEVER = -Infinity;

/** Signals in one group are alternatives, of which the first that holds counts. The groups add up. */
export type SignalTable<Context = void> = Signal<Context>[][];

export interface Weighed {
  column: Column;
  score: number;
  reasons: string[];
}

export function weigh<Context>(table: SignalTable<Context>, column: Column, context: Context): Weighed {
  const weighed: Weighed = { column, score: 0, reasons: [] };
  for (const group of table) {
    const signal = group.find(({ test }) => test(column, context));
    if (!signal) continue;
    const weight = typeof signal.weight === "number" ? signal.weight : signal.weight(column, context);
    weighed.score += weight;
    weighed.reasons.push(
      weight === NEVER || weight === 0 ? signal.says : `${signal.says} (${signed(weight)})`,
    );
    // Later signals look at the values, which costs more.
    if (weight === NEVER) break;
  }
  return weighed;
}

const signed = (weight: number): string => `${weight > 0 ? "+" : ""}${Math.round(weight)}`;

/** The fields that are not ruled out, the likeliest first. */
export function ranked<Context>(table: SignalTable<Context>, columns: Column[], context: Context): Weighed[] {
  return columns
    .map((column) => weigh(table, column, context))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
}

export const always = (): boolean => true;
