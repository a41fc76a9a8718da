/** One row as it is stored, not yet parsed. */
export interface RawRecord {
  /** JSON text. */
  bytes: Buffer;
  /** Where the bytes start in the file; meaningful only in a seekable container. */
  offset: number;
  /** 1-based. */
  line: number;
  /** Set when the record could not even be cut out. */
  problem?: string;
}

/** A file seen as a run of JSON records, whatever it really holds. */
export interface Container {
  /** Whether a record's bytes can be read back from the file at its offset. */
  seekable: boolean;
  /** What a record's `line` counts. */
  unit: "line" | "row";
  /** Several records can start on one line, so the line alone does not place them. */
  sharesLines?: boolean;
  /** Reads from the start, each time that it is called. */
  batches(): AsyncIterable<RawRecord[]>;
}

export function recordOf(value: unknown, line: number): RawRecord {
  return { bytes: Buffer.from(JSON.stringify(value)), offset: 0, line };
}

export function brokenRecord(problem: string, line: number): RawRecord {
  return { bytes: Buffer.alloc(0), offset: 0, line, problem };
}
