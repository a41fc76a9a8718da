import { causeOf } from "../../support/errors";
import { oneLine } from "../file-names";
import type { Container, RawRecord } from "./container";
import { parseRecord } from "./parse-record";

const SAMPLE_ROWS = 200;
const SAMPLE_BYTES = 4e6;

/** "line 2", or in a folder "a.jsonl, line 2". */
export function placeOf(container: Container, { line, part }: Pick<RawRecord, "line" | "part">): string {
  return `${part ? `${oneLine(part.name)}, ` : ""}${(part ?? container).unit} ${line}`;
}

/** The first rows that parse. Damage at the start of a file does not hide the rows behind it. */
export async function sampleRows(
  container: Container,
  wanted = SAMPLE_ROWS,
): Promise<{ values: unknown[]; firstError?: string }> {
  const values: unknown[] = [];
  let firstError: string | undefined;
  let [failures, bytes] = [0, 0];
  for await (const batch of container.batches()) {
    for (const record of batch) {
      try {
        if (!record.problem || !firstError) values.push(parseRecord(record));
      } catch (error) {
        firstError ??= `${placeOf(container, record)}: ${causeOf(error)}`;
        failures++;
      }
      bytes += record.bytes.length;
      if (values.length >= wanted || failures >= SAMPLE_ROWS || (bytes > SAMPLE_BYTES && values.length > 0))
        return { values, firstError };
    }
  }
  return { values, firstError };
}
