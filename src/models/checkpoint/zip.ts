import { stat } from "node:fs/promises";
import { readBytes } from "./tensor";

export interface ZipEntry {
  offset: number;
  length: number;
}

const END_MARK = Buffer.from("PK\x05\x06", "latin1");
const END_MARK_64 = Buffer.from("PK\x06\x06", "latin1");
/** Stands in for a number that needs 64 bits. */
const TOO_LARGE = 0xffffffff;

/**
 * Where the entries of an uncompressed zip lie in the file. Zip libraries hand out an entry's bytes;
 * we need its place, to read a few rows at a time from entries of gigabytes.
 */
export async function listZip(path: string): Promise<Map<string, ZipEntry>> {
  const directory = await readDirectory(path);
  const entries = new Map<string, ZipEntry>();
  for (let at = 0; at < directory.length;) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) =>
      directory.readUInt16LE(at + field),
    );
    const extraAt = at + 46 + nameLength;
    const large = largeNumbers(directory.subarray(extraAt, extraAt + extraLength));
    const [length, , headerAt] = [24, 20, 42]
      .map((field) => directory.readUInt32LE(at + field))
      .map((value) => (value === TOO_LARGE ? (large.shift() ?? value) : value));
    if (directory.readUInt16LE(at + 10) !== 0) throw new Error("it is compressed");
    const header = await readBytes(path, headerAt, 30);
    const offset = headerAt + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
    entries.set(directory.toString("utf8", at + 46, extraAt), { offset, length });
    at = extraAt + extraLength + commentLength;
  }
  return entries;
}

async function readDirectory(path: string): Promise<Buffer> {
  const { size } = await stat(path);
  const tail = await readBytes(path, Math.max(size - 1024, 0), Math.min(size, 1024));
  const [end, end64] = [tail.lastIndexOf(END_MARK), tail.lastIndexOf(END_MARK_64)];
  if (end < 0) throw new Error("it is cut short, or was saved by a PyTorch older than 1.6");
  if (end64 < 0) return readBytes(path, tail.readUInt32LE(end + 16), tail.readUInt32LE(end + 12));
  return readBytes(path, Number(tail.readBigUInt64LE(end64 + 48)), Number(tail.readBigUInt64LE(end64 + 40)));
}

function largeNumbers(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = extra.readUInt16LE(at + 2) >> 3;
    return Array.from({ length }, (_, index) => Number(extra.readBigUInt64LE(at + 4 + 8 * index)));
  }
  return [];
}
