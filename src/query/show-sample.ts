import type { SampleTable } from "../columns/table";
import type { Value } from "../columns/types";
import type { Finding } from "../checks/types";
import { Sample } from "../samples/sample";
import type { Turn } from "../solution/types";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { count } from "../support/words";

/** One sample in full. */
export interface ShownSample {
  row: number;
  sample: number;
  problem: string;
  conversation?: Turn[];
  steps: { text: string; findings: Finding[]; results?: string[] }[];
  /** Every short column that has a value. */
  columns: Record<string, Value>;
}

export async function showSample(
  table: SampleTable,
  row: number,
  place: number,
  job: Job,
): Promise<ShownSample> {
  const { dataset, catalogue } = table;
  let at = 0;
  for await (const batch of dataset.container.batches()) {
    const record = batch[row - at];
    at += batch.length;
    job.signal?.throwIfAborted();
    if (!record) continue;
    const entry = dataset.toRow(record, row);
    if ("error" in entry) throw new InputError(`Row ${row + 1} cannot be read: ${entry.error}`);
    const { example } = entry;
    if (place >= example.attempts.length)
      throw new InputError(`Row ${row + 1} has only ${count(example.attempts.length, "sample")}.`);
    const names = catalogue.all
      .filter((column) => !column.isLong && !("inputs" in column))
      .map(({ name }) => name);
    await table.fill(
      names.filter((name) => "sidecar" in catalogue.get(name)),
      job,
    );
    const values = (await table.valuesInRow(record, row, names))[place];
    const { solution, checks } = new Sample(example, row, place);
    return {
      row,
      sample: place,
      problem: example.problem,
      conversation: example.conversation,
      steps: solution.steps.map((text, step) => ({
        text,
        findings: checks[step].findings,
        results: solution.run?.moves[step].evidence.map((result) => result.text),
      })),
      columns: Object.fromEntries(
        names.flatMap((name, index) => (values[index] === null ? [] : [[name, values[index]]])),
      ),
    };
  }
  throw new InputError(`${dataset.path} has only ${count(at, "row")}.`);
}
