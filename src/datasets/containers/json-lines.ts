import type { RawRecord } from "./container";
import { RecordBuffer } from "./record-buffer";

/** One record per line that holds anything. `offset` is where the first chunk starts in the file. */
export async function* cutLines(
  chunks: AsyncIterable<Buffer>,
  offset = 0,
  lineEnd = 0x0a,
): AsyncIterable<RawRecord[]> {
  const pending = new RecordBuffer();
  let line = 1;
  for await (const chunk of chunks) {
    const batch: RawRecord[] = [];
    let start = 0;
    for (let end; (end = chunk.indexOf(lineEnd, start)) >= 0; start = end + 1) {
      const record = pending.finish(chunk.subarray(start, end), offset + end, line++);
      if (holdsSomething(record)) batch.push(record);
    }
    pending.add(chunk.subarray(start));
    offset += chunk.length;
    yield batch;
  }
  const last = pending.finish(Buffer.alloc(0), offset, line);
  if (holdsSomething(last)) yield [last];
}

function holdsSomething({ bytes, problem }: RawRecord): boolean {
  return bytes[0] > 0x20 || problem !== undefined || bytes.some((byte) => byte > 0x20);
}
