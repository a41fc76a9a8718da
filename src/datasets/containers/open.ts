import { parseSolution, problemOf, solutionOf } from "../../solution/parse";
import { causeOf, InputError } from "../../support/errors";
import { MAX_ROW_BYTES } from "../limits";
import type { ReadOptions } from "../types";
import { type ByteSource, DamagedArchive, openByteSource } from "./byte-source";
import { brokenRecord, type Container, type RawRecord, recordOf } from "./container";
import { decodeText } from "./decode";
import { jsonContainer } from "./json";

export type ContainerKind = "json" | "csv" | "parquet" | "document";

export async function openContainer(
  path: string,
  options: ReadOptions,
): Promise<Container & { kind: ContainerKind }> {
  try {
    const source = await openByteSource(path, options.encoding);
    const kind = kindOf(path, source);
    // The CSV and Parquet libraries load only for those who need them.
    if (kind === "parquet") return { kind, ...(await (await import("./parquet")).parquetContainer(path)) };
    if (kind === "document") return { kind, ...(await documentContainer(source, options)) };
    const container = kind === "csv" ? (await import("./csv")).csvContainer(source) : jsonContainer(source);
    return { kind, ...container, batches: () => untilDamage(container.batches()) };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`Cannot read ${path}: ${causeOf(error)}.`);
  }
}

function kindOf(path: string, { head, offset }: ByteSource): ContainerKind {
  const name = path.toLowerCase().replace(/\.gz$/, "");
  const start = head.toString("latin1", 0, 4096);
  if (start.startsWith("PAR1") && offset === 0) return "parquet";
  if (start.startsWith("version https://git-lfs"))
    throw new Error("it is a Git LFS pointer; run `git lfs pull`");
  if (name.endsWith(".parquet")) throw new Error("it does not start as a Parquet file does");
  if (/^\s*(?:\[\s*)*\{\s*"/.test(start)) return "json";
  if (start.includes("\0")) throw new Error("it is not a text file");
  if (/\.(?:json|jsonl|ndjson)$/.test(name)) return "json";
  return /\.[ct]sv$/.test(name) ? "csv" : "document";
}

/** A solution file is a dataset of one row. */
async function documentContainer(
  source: ByteSource,
  { splitBy, problemsOnly }: ReadOptions,
): Promise<Container> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.chunks()) {
    if ((size += chunk.length) > MAX_ROW_BYTES)
      throw new Error("it is too large for one solution, and is not JSON or CSV");
    chunks.push(chunk);
  }
  const text = decodeText(Buffer.concat(chunks)).replace(/\r\n?/g, "\n");
  const solution = problemsOnly ? { problem: problemOf(text) } : solutionOf(parseSolution(text, splitBy));
  if ("steps" in solution && solution.steps.length === 0) throw new Error("it holds no steps");
  if (!text.trim()) throw new Error("it is empty");
  return {
    seekable: false,
    unit: "line",
    async *batches() {
      yield [recordOf(solution, 1)];
    },
  };
}

/** The rows before the damage in an archive are still good. */
async function* untilDamage(batches: AsyncIterable<RawRecord[]>): AsyncIterable<RawRecord[]> {
  let line = 0;
  try {
    for await (const batch of batches) {
      line = batch.at(-1)?.line ?? line;
      yield batch;
    }
  } catch (error) {
    if (!(error instanceof DamagedArchive)) throw error;
    yield [brokenRecord(error.message, line + 1)];
  }
}
