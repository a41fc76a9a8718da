import type { Value } from "../../src/columns/types";
import type { OfferedColumn } from "../../src/engine/workbench/types";
import { percent } from "../shared/format";

export function numberText(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(1).replace(/^-/, "−");
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString("en-US", digits).replace("-", "−");
}

export function cellText(value: Value): string {
  return typeof value === "number" ? numberText(value) : String(value ?? "–");
}

/** The mean of a boolean is a share. */
export function meanText(mean: number | null, column: OfferedColumn | undefined): string {
  if (mean === null) return "–";
  if (column?.type === "boolean") return percent(mean, 0);
  // Advantages sum to zero, but for rounding.
  return numberText(Math.abs(mean) < 1e-6 ? 0 : mean);
}
