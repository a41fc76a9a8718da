import { causeOf, InputError } from "../../support/errors";
import { NAMES, wordsOf } from "../evidence/names";
import type { ReadOptions } from "../types";
import { binaryKindOf, type ByteSource, DamagedArchive, openByteSource } from "./byte-source";
import { brokenRecord, type Container, type RawRecord } from "./container";
import { documentContainer } from "./documents";
import { jsonContainer } from "./json";

export type ContainerKind = "json" | "csv" | "parquet" | "arrow" | "zip" | "document";

/** One file as it is stored. Rows that are nested in it are not yet taken out. */
export async function openContainer(
  path: string,
  options: ReadOptions,
): Promise<Container & { kind: ContainerKind }> {
  try {
    const source = await openByteSource(path, options.encoding);
    const kind = kindOf(path, source);
    const container = await OPENERS[kind](source, path, options);
    const { document } = container;
    return {
      kind,
      ...guarded(container),
      document: document && {
        outline: () => document.outline().catch(() => undefined),
        valuesAt: (paths) => guarded(document.valuesAt(paths)),
      },
    };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`Cannot read ${path}: ${causeOf(error)}.`);
  }
}

/** A library loads only for those who need it. */
const OPENERS: Record<
  ContainerKind,
  (source: ByteSource, path: string, options: ReadOptions) => Promise<Container>
> = {
  json: async (source) => jsonContainer(source),
  csv: async (source) => (await import("./csv")).csvContainer(source),
  parquet: async ({ head }, path) => (await import("./parquet")).parquetContainer(path, head),
  arrow: async ({ head }, path) => (await import("./arrow")).arrowContainer(path, head),
  zip: async (_, path, { rowsKey }) => (await import("./zip")).zipContainer(path, rowsKey),
  document: (source, path, options) => documentContainer(source, /\.ipynb$/i.test(path), options),
};

function kindOf(path: string, { head, offset }: ByteSource): ContainerKind {
  const name = path.toLowerCase().replace(/\.(?:gz|zstd?)$/, "");
  const start = head.toString("latin1", 0, 4096);
  const binary = binaryKindOf(head);
  if (binary && offset !== 0)
    throw new Error("it is an archive around another kind of file; unpack it first");
  if (binary) return binary;
  if (start.startsWith("version https://git-lfs"))
    throw new Error("it is a Git LFS pointer; run `git lfs pull`");
  if (name.endsWith(".parquet")) throw new Error("it does not start as a Parquet file does");
  if (name.endsWith(".ipynb")) return "document";
  if (/^\s*(?:\[\s*)*\{\s*"/.test(start)) return "json";
  if (start.includes("\0")) throw new Error("it is not a text file");
  if (/\.(?:json|jsonl|ndjson)$/.test(name)) return "json";
  return /\.[ct]sv$/.test(name) || startsWithHeader(head.toString("utf8", 0, 4096)) ? "csv" : "document";
}

/** Whether the first line is a row of names, with one for the problem and another for what answers it. */
function startsWithHeader(text: string): boolean {
  const [line] = text.replace(/^\uFEFF?(?:sep=.\r?\n)?/, "").split(/[\r\n]/, 1);
  return [",", "\t", ";"].some((separator) => {
    const cells = line.split(separator).map((cell) => cell.replace(/^"(.*)"$/, "$1"));
    // After a comma, a sentence has a space and a header has none.
    if (!cells.every((cell) => /^(?:[\p{L}\d_][\p{L}\d_./-]*(?: [\p{L}\d_]+){0,3})?$/u.test(cell)))
      return false;
    const names = cells.map(wordsOf);
    const asked = names.findIndex((name) => NAMES.problem.test(name));
    const answers = (name: string): boolean =>
      [NAMES.reply, NAMES.solution, NAMES.generated].some((each) => each.test(name));
    return asked >= 0 && names.some((name, at) => at !== asked && answers(name));
  });
}

function guarded(container: Container): Container {
  return { ...container, batches: () => untilDamage(container.batches()) };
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
