import { buffer } from "node:stream/consumers";
import { type Entry, openPromise, type ZipFile } from "yauzl";
import { causeOf } from "../../support/errors";
import { naturalOrder } from "../../support/natural-order";
import { MAX_ROW_BYTES } from "../limits";
import { unzstd } from "./byte-source";
import { brokenRecord, type Container, type RawRecord, TOO_LARGE } from "./container";

const INSPECT_SAMPLE = /^samples\/.+\.json$/;
const ZSTD_METHOD = 93;

/** An Excel workbook, or Inspect's `.eval` log, which has a file for each sample. */
export async function zipContainer(path: string, sheet?: string): Promise<Container> {
  const { zip, entries } = await openZip(path).catch((error) => {
    throw new Error(
      `it starts as a ZIP archive or an Excel workbook does, but is cut off or damaged (${causeOf(error)})`,
    );
  });
  zip.close();
  if (entries.has("xl/workbook.xml")) return (await import("./workbook")).workbookContainer(path, sheet);
  if (
    ![...entries.keys()].some(
      (name) => INSPECT_SAMPLE.test(name) || /^(?:header|_journal\/start)\.json$/.test(name),
    )
  )
    throw new Error("it is a ZIP archive. Unpack it, and open its folder");
  return { seekable: false, unit: "row", batches: () => inspectSamples(path) };
}

/** Of two entries with one name, the later counts: a sample that was run again is added to the end. */
async function openZip(path: string): Promise<{ zip: ZipFile; entries: Map<string, Entry> }> {
  const zip = await openPromise(path, { autoClose: false });
  const entries = new Map<string, Entry>();
  try {
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);
  } catch (error) {
    zip.close();
    throw error;
  }
  return { zip, entries };
}

async function* inspectSamples(path: string): AsyncIterable<RawRecord[]> {
  const { zip, entries } = await openZip(path);
  try {
    const names = [...entries.keys()].filter((name) => INSPECT_SAMPLE.test(name)).sort(naturalOrder);
    for (const [at, name] of names.entries()) {
      const entry = entries.get(name)!;
      yield [
        entry.uncompressedSize > MAX_ROW_BYTES
          ? brokenRecord(TOO_LARGE, at + 1)
          : await bytesOf(zip, entry).then(
              (bytes) => ({ bytes, offset: 0, line: at + 1 }),
              (error) => brokenRecord(`${name} is damaged (${causeOf(error)})`, at + 1),
            ),
      ];
    }
  } finally {
    zip.close();
  }
}

async function bytesOf(zip: ZipFile, entry: Entry): Promise<Buffer> {
  if (entry.compressionMethod !== ZSTD_METHOD) return buffer(await zip.openReadStreamPromise(entry));
  return buffer(unzstd(await zip.openReadStreamPromise(entry, { decodeFileData: false })));
}
