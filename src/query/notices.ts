import { selectSamples } from "../columns/select";
import { countInvalid } from "../columns/summary";
import type { SampleTable } from "../columns/table";
import type { Job } from "../support/job";
import { count } from "../support/words";

/** Tells of the numbers in these filled columns that cannot be used, and refuses a field that no row has. */
export function reportInvalid(table: SampleTable, names: string[], job: Job): void {
  const all = selectSamples(table);
  for (const name of new Set(names)) {
    const [column, values] = [table.catalogue.get(name), table.values(name)];
    if (!values.isComplete) continue;
    if (column.isInternal && name.startsWith("fields.") && all.every((index) => values.get(index) === null))
      throw table.catalogue.unknown(name);
    const invalid = countInvalid(table, all, name);
    if (invalid > 0)
      job.onNotice?.(
        `"${name}" is NaN, infinite or not a number in ${count(invalid, "sample")}. Means leave those out.`,
      );
  }
}

/** The rows that could not be read, and why. */
export function failuresOf(table: SampleTable): { row: number; error: string }[] {
  const [rows, errors] = [table.values("row"), table.values("read_error")];
  const failures = [];
  for (let index = 0; index < errors.length; index++)
    if (errors.get(index) !== null)
      failures.push({ row: rows.get(index) as number, error: errors.get(index) as string });
  return failures;
}

/** The samples that were read, and that the dataset's own selection keeps. */
export function readableSamples(table: SampleTable, among = selectSamples(table)): Uint32Array {
  const [rows, samples, unreadable] = ["row", "sample", "unreadable"].map((name) => table.values(name));
  const { path, options } = table.dataset;
  return among.filter(
    (index) =>
      !unreadable.get(index) &&
      (options.only?.(rows.get(index) as number, samples.get(index) as number, path) ?? true),
  );
}
