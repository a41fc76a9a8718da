import { causeOf } from "../../support/errors";
import { brokenRecord, type Container, type RawRecord, recordOf } from "./container";
import { parseRecord } from "./parse-record";

/** Lets each parsed record become any number of rows. One that does not parse is still reported. */
export function mapRows(
  container: Container,
  rowsOf: (value: unknown, record: RawRecord) => unknown[],
): Container {
  function expand(record: RawRecord): RawRecord[] {
    try {
      return rowsOf(parseRecord(record), record).map((row) => recordOf(row ?? null, record.line));
    } catch (error) {
      return [brokenRecord(causeOf(error), record.line)];
    }
  }
  return {
    ...container,
    seekable: false,
    document: undefined,
    async *batches() {
      for await (const batch of container.batches()) yield batch.flatMap(expand);
    },
  };
}
