import type { Value } from "../../src/columns/types";
import type { OfferedColumn } from "../../src/engine/workbench/types";
import { percent } from "../shared/format";

export function numberText(value: number): string {
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString("en-US", digits).replace("-", "−");
}

export function cellText(value: Value): string {
  return typeof value === "number" ? numberText(value) : String(value ?? "–");
}

/** The mean of a boolean is a share. */
export function meanText(mean: number | null, column: OfferedColumn | undefined): string {
  return mean !== null && column?.type === "boolean" ? percent(mean, 0) : cellText(mean);
}
