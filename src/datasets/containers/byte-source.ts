import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { causeOf, errorCode, InputError } from "../../support/errors";

/** A file's text as bytes in which ASCII is ASCII: unzipped, without a byte-order mark, UTF-16 made UTF-8. */
export interface ByteSource {
  /** The first chunk, for sniffing. */
  head: Buffer;
  /** Where `chunks` starts in the file; null when they are not the file's own bytes. */
  offset: number | null;
  chunks(): AsyncIterable<Buffer>;
}

/** The compressed data stops or turns to noise part of the way through. */
export class DamagedArchive extends Error {}

const CHUNK_BYTES = 2 ** 20;

const NOT_TEXT: [signature: string, advice: string][] = [
  ["504b0304", "a ZIP archive or an Excel workbook. Unpack it, or save it as CSV"],
  ["28b52ffd", "compressed with zstd. Unpack it first"],
  ["fd377a58", "compressed with xz. Unpack it first"],
  ["425a6839", "compressed with bzip2. Unpack it first"],
  ["4152524f", "an Arrow file. Save it as Parquet or JSONL"],
  ["fffe0000", "UTF-32 text. Save it as UTF-8"],
  ["0000feff", "UTF-32 text. Save it as UTF-8"],
];

export async function openByteSource(path: string, encoding?: string): Promise<ByteSource> {
  const file = (): AsyncIterable<Buffer> => createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const stored = await firstOf(file());
  const isZipped = stored[0] === 0x1f && stored[1] === 0x8b;
  const plain = isZipped ? () => gunzip(file()) : file;
  const start = isZipped ? await firstOf(plain()) : stored;

  const advice = NOT_TEXT.find(([signature]) => start.toString("hex", 0, 4) === signature)?.[1];
  if (advice) throw new InputError(`${path} is ${advice}.`);
  const foreign = utf16Of(start) ?? encoding;
  if (foreign) {
    const chunks = (): AsyncIterable<Buffer> => transcode(plain(), foreign);
    return { head: await firstOf(chunks()), offset: null, chunks };
  }
  const mark = start.toString("hex", 0, 3) === "efbbbf" ? 3 : 0;
  return { head: start.subarray(mark), offset: isZipped ? null : mark, chunks: () => skip(plain(), mark) };
}

/** By its byte-order mark or, without one, by the zero in every other byte of Latin text. */
function utf16Of(start: Buffer): string | undefined {
  const [a, b, c, d] = start;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
}

async function firstOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  for await (const chunk of chunks) return chunk;
  return Buffer.alloc(0);
}

async function* gunzip(zipped: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  try {
    yield* pipeline(zipped, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
  } catch (error) {
    if (!errorCode(error)?.startsWith("Z_")) throw error;
    throw new DamagedArchive(`the gzip data is cut off or damaged (${causeOf(error)})`);
  }
}

async function* transcode(chunks: AsyncIterable<Buffer>, encoding: string): AsyncIterable<Buffer> {
  let decoder;
  try {
    decoder = new TextDecoder(encoding);
  } catch {
    throw new InputError(
      `"${encoding}" is not an encoding that Misstep knows. Try windows-1251, gbk or shift_jis.`,
    );
  }
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

export async function* skip(chunks: AsyncIterable<Buffer>, bytes: number): AsyncIterable<Buffer> {
  for await (const chunk of chunks) {
    yield chunk.subarray(bytes);
    bytes = Math.max(0, bytes - chunk.length);
  }
}
