import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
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
const ZSTD_SLICE_BYTES = 2 ** 13;

const NOT_TEXT: [signature: string, advice: string][] = [
  ["d0cf11e0", "an Excel workbook of the old kind, or one with a password. Save it as .xlsx or CSV"],
  ["fd377a58", "compressed with xz. Unpack it first"],
  ["425a6839", "compressed with bzip2. Unpack it first"],
  ["fffe0000", "UTF-32 text. Save it as UTF-8"],
  ["0000feff", "UTF-32 text. Save it as UTF-8"],
];

const PACKINGS: [RegExp, (packed: AsyncIterable<Buffer>) => AsyncIterable<Buffer>][] = [
  [/^1f8b/, gunzip],
  // pzstd starts with a frame that is to be skipped.
  [/^(?:28b52ffd|5.2a4d18)/, unzstd],
];

export async function openByteSource(path: string, encoding?: string): Promise<ByteSource> {
  const file = (): AsyncIterable<Buffer> => createReadStream(path, { highWaterMark: CHUNK_BYTES });
  // A stream would set aside two whole chunks for each of a run's many small files.
  const info = await stat(path);
  const stored = info.isFile() && info.size <= CHUNK_BYTES ? await readFile(path) : await firstOf(file());
  const unpack = PACKINGS.find(([signature]) => signature.test(stored.toString("hex", 0, 4)))?.[1];
  const isZipped = unpack !== undefined;
  const plain = unpack ? () => unpack(file()) : file;
  const start = isZipped ? await firstOf(plain()) : stored;

  const advice = NOT_TEXT.find(([signature]) => start.toString("hex", 0, 4) === signature)?.[1];
  if (advice) throw new InputError(`${path} is ${advice}.`);
  const foreign = binaryKindOf(start) ? undefined : (utf16Of(start) ?? encoding);
  if (foreign) {
    const chunks = (): AsyncIterable<Buffer> => transcode(plain(), foreign);
    return { head: await firstOf(chunks()), offset: null, chunks };
  }
  const mark = start.toString("hex", 0, 3) === "efbbbf" ? 3 : 0;
  return { head: start.subarray(mark), offset: isZipped ? null : mark, chunks: () => skip(plain(), mark) };
}

/** The formats that are not text, by their first bytes. */
export function binaryKindOf(start: Buffer): "parquet" | "zip" | "arrow" | undefined {
  const magic = start.toString("latin1", 0, 6);
  if (magic.startsWith("PAR1")) return "parquet";
  if (magic.startsWith("PK\x03\x04")) return "zip";
  if (magic === "ARROW1" || magic.startsWith("\xff\xff\xff\xff")) return "arrow";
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

export async function* unzstd(packed: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const { Decompress } = await import("fzstd");
  let blocks: Uint8Array[] = [];
  let size = 0;
  const decoder = new Decompress((block) => (size += blocks[blocks.push(block) - 1].length));
  const push = (bytes: Uint8Array, isLast: boolean): void => {
    try {
      decoder.push(bytes, isLast);
    } catch (error) {
      throw new DamagedArchive(`the zstd data is cut off or damaged (${causeOf(error)})`);
    }
  };
  try {
    for await (const chunk of packed) {
      // Little at a time, since repetitive text unpacks to thousands of times its size.
      for (let at = 0; at < chunk.length; at += ZSTD_SLICE_BYTES) {
        push(chunk.subarray(at, at + ZSTD_SLICE_BYTES), false);
        if (size < CHUNK_BYTES) continue;
        yield Buffer.concat(blocks);
        [blocks, size] = [[], 0];
      }
    }
    push(new Uint8Array(), true);
  } catch (error) {
    if (size > 0) yield Buffer.concat(blocks);
    throw error;
  }
  yield Buffer.concat(blocks);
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
