import { parseFilter } from "../columns/filter";
import { selectSamples } from "../columns/select";
import type { SampleTable } from "../columns/table";
import type { ColumnType, Value } from "../columns/types";
import { readableSamples } from "../query/notices";
import type { Job } from "../support/job";

/** A column, or a condition on columns such as `score < 0.5`. */
export interface Measure {
  name: string;
  type: ColumnType;
  about: string;
  get(index: number): Value;
}

export async function measureOf(table: SampleTable, text: string, job: Job): Promise<Measure> {
  const { catalogue } = table;
  if (catalogue.has(text) || /^[\w.-]+$/.test(text)) {
    const { name, type, about } = catalogue.get(text);
    await table.fill([name], job);
    const values = table.values(name);
    return { name, type, about, get: (index) => values.get(index) };
  }
  const [holds, fails] = [text, `not (${text})`].map((each) => parseFilter(each, catalogue));
  await table.fill(holds.columns, job);
  const [isTrue, isFalse] = [holds.over(table), fails.over(table)];
  return {
    name: text,
    type: "boolean",
    about: text,
    get: (index) => (isTrue(index) ? true : isFalse(index) ? false : null),
  };
}

/** The readable samples that match. */
export async function samplesMatching(
  table: SampleTable,
  where: string | undefined,
  job: Job,
): Promise<Uint32Array> {
  const filter = where === undefined ? undefined : parseFilter(where, table.catalogue);
  await table.fill(filter?.columns ?? [], job);
  return readableSamples(table, selectSamples(table, filter));
}

export function placeOf(table: SampleTable, index: number): { row: number; sample: number } {
  return {
    row: table.values("row").get(index) as number,
    sample: table.values("sample").get(index) as number,
  };
}
