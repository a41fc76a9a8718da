import type { FileHandle } from "node:fs/promises";
import { CompressionType, setCompressionCodec, tableFromIPC } from "@uwdata/flechette";
import { decompress as unzstd } from "fzstd";
import { decompress as unlz4 } from "lz4js";
import { openToRead } from "../../support/disk";
import { causeOf } from "../../support/errors";
import { checkedHeader, RECORD_BATCH } from "./arrow-header";
import { brokenRecord, type Container, type RawRecord, recordOfColumns } from "./container";

const BATCH_ROWS = 200;

function neverEncodes(): never {
  throw new Error("Misstep only reads Arrow.");
}
// A copy, since the result may be a view that does not start on a multiple of eight bytes.
setCompressionCodec(CompressionType.ZSTD, {
  decode: (bytes) => new Uint8Array(unzstd(bytes)),
  encode: neverEncodes,
});
setCompressionCodec(CompressionType.LZ4_FRAME, {
  decode: (bytes, size) => unlz4(soundLz4(bytes, size), size),
  encode: neverEncodes,
});

/** The library believes any length, and would copy gigabytes of nothing for a damaged one. */
function soundLz4(frame: Uint8Array, size: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const [hasSize, hasChecksums] = [frame[4] & 8, frame[4] & 16];
  if (size > frame.length * 256) throw new Error("a buffer claims more than it can hold");
  // Reading past the frame's end throws.
  for (let at = hasSize ? 15 : 7, length; (length = view.getUint32(at, true));)
    at += 4 + (length & 0x7fffffff) + (hasChecksums ? 4 : 0);
  return frame;
}

/** Arrow's stream and file formats (Feather). One record batch is in memory at a time. */
export function arrowContainer(path: string, head: Buffer): Container {
  const start = head.toString("latin1", 0, 6) === "ARROW1" ? 8 : 0;
  async function* batches(): AsyncIterable<RawRecord[]> {
    const file = await openToRead(path);
    const schemaAndDictionaries: Uint8Array[] = [];
    let line = 0;
    try {
      for await (const { bytes, type } of messagesOf(file, start)) {
        if (type !== RECORD_BATCH) schemaAndDictionaries.push(bytes);
        else {
          const table = tableFromIPC([...schemaAndDictionaries, bytes], { useBigInt: true, useDate: true });
          if (table.numRows > bytes.length * 1000)
            throw new Error("a batch claims more rows than it can hold");
          let batch: RawRecord[] = [];
          for (const row of table) {
            if (batch.push(recordOfColumns(row, ++line)) < BATCH_ROWS) continue;
            yield batch;
            batch = [];
          }
          yield batch;
        }
      }
    } catch (error) {
      yield [brokenRecord(`the Arrow data is cut off or damaged from here on (${causeOf(error)})`, line + 1)];
    } finally {
      await file.close();
    }
  }
  return { seekable: false, unit: "row", batches };
}

/** The library wants whole messages. Each is a marker, a length, a FlatBuffers header, and the body that this sizes. */
async function* messagesOf(file: FileHandle, at: number): AsyncIterable<{ bytes: Uint8Array; type: number }> {
  const { size } = await file.stat();
  async function read(length: number): Promise<Buffer> {
    if (length < 0 || at + length > size) throw new Error("a message runs past the end of the file");
    return (await file.read(Buffer.alloc(length), 0, length, at)).buffer;
  }
  while (at < size) {
    const headerLength = (await read(8)).readInt32LE(4);
    if (headerLength === 0) return;
    const { type, bodyLength } = checkedHeader((await read(8 + headerLength)).subarray(8));
    const bytes = await read(8 + headerLength + Math.max(0, bodyLength));
    at += bytes.length;
    yield { bytes, type };
  }
}
