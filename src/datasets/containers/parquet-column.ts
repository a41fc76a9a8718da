import type { ColumnMetaData, DecodedArray, SchemaTree } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { getTreePath, isFlatColumn } from "hyparquet/src/schema.js";
import { compressors } from "hyparquet-compressors";

/** A page's header has no stated length, and may hold whole values as its statistics. */
const HEADER_GUESSES = [2 ** 14, 2 ** 20, 2 ** 26];

/** Fills the bytes from that place in the file. */
export type ReadBytes = (bytes: Uint8Array, at: number) => Promise<unknown>;

/** Reads one column of a row group a page at a time. The library's own readers decode the whole group at once. */
export class ColumnReader {
  readonly path: string;
  private readonly decoder;
  private readonly end: number;
  private readonly isFlat: boolean;
  private at: number;
  private dictionary?: DecodedArray;
  private rows: unknown[] = [];
  private taken = 0;

  constructor(
    private readonly readBytes: ReadBytes,
    private readonly chunk: ColumnMetaData,
    schema: SchemaTree,
  ) {
    const pathInSchema = chunk.path_in_schema;
    const schemaPath = getTreePath(schema, pathInSchema);
    const { element } = schemaPath.at(-1)!;
    // Bytes that are not marked as text are taken for it, as old writers meant them, unless they are named as an image.
    const utf8 =
      !/^(?:bytes|.*(?:image|img|png|jpe?g)s?)$/i.test(element.name) &&
      !/^images?\.list/.test(pathInSchema.join("."));
    this.decoder = {
      ...chunk,
      pathInSchema,
      schemaPath,
      element,
      compressors,
      utf8,
      parsers: DEFAULT_PARSERS,
    };
    this.path = pathInSchema.join(".");
    this.isFlat = isFlatColumn(schemaPath);
    this.at = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    this.end = this.at + Number(chunk.total_compressed_size);
  }

  /** How many rows are ready: at least one, or it throws. */
  async fill(): Promise<number> {
    // A list may go on in the next page.
    const ready = (): number => this.rows.length - this.taken - Number(!this.isFlat && this.at < this.end);
    while (ready() < 1) {
      if (this.at >= this.end) throw new Error(`"${this.path}" ends before its last row`);
      await this.readNextPage();
    }
    return ready();
  }

  take(count: number): unknown[] {
    return this.rows.slice(this.taken, (this.taken += count));
  }

  private async readNextPage(): Promise<void> {
    const header = await this.readHeader();
    const { compressed_page_size: size, uncompressed_page_size: unpacked } = header;
    const values = (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)
      ?.num_values;
    // A damaged size must not be taken as a wish for gigabytes.
    const isSound = size >= 0 && this.at + size <= this.end && unpacked <= this.chunk.total_uncompressed_size;
    if (
      !isSound ||
      values === undefined ||
      (values > this.chunk.num_values && !header.dictionary_page_header)
    )
      throw new Error(`a page of "${this.path}" has impossible sizes`);
    const reader = await this.read(size);
    this.at += size;
    if (values === 0) return;
    const left = this.rows.slice(this.taken);
    const { data = [] } = readPage(reader, header, this.decoder, this.dictionary, left, 0);
    if (header.type === "DICTIONARY_PAGE") this.dictionary = convert(data, this.decoder);
    else [this.rows, this.taken] = [data === left ? left : [...left, ...data], 0];
  }

  private async readHeader(guesses = HEADER_GUESSES): Promise<ReturnType<typeof parquetHeader>> {
    const reader = await this.read(Math.min(guesses[0], this.end - this.at));
    const mayBeLonger = guesses.length > 1 && guesses[0] < this.end - this.at;
    try {
      const header = parquetHeader(reader);
      if (mayBeLonger && reader.offset >= guesses[0]) return await this.readHeader(guesses.slice(1));
      this.at += reader.offset;
      return header;
    } catch (error) {
      if (mayBeLonger && error instanceof RangeError) return this.readHeader(guesses.slice(1));
      throw error;
    }
  }

  private async read(length: number): Promise<{ view: DataView; offset: number }> {
    const bytes = new Uint8Array(length);
    await this.readBytes(bytes, this.at);
    return { view: new DataView(bytes.buffer), offset: 0 };
  }
}
