import type { Kept } from "../datasets/state";
import type { Values } from "./types";
import type { Vector } from "./vector";

/** The rows of one file, and their samples: from `first` up to `end`. */
export interface FileRange {
  row: number;
  rows: number;
  first: number;
  end: number;
}

/** By the file's place among the dataset's files. A file without rows has none. */
export function fileRanges(parts: Values, rows: Values): (FileRange | undefined)[] {
  const ranges: (FileRange | undefined)[] = [];
  for (let index = 0; index < parts.length; index++) {
    const row = rows.get(index) as number;
    const range = (ranges[parts.get(index) as number] ??= { row, rows: 0, first: index, end: 0 });
    range.rows = row - range.row + 1;
    range.end = index + 1;
  }
  return ranges;
}

/** What the table of an earlier state of the dataset still knows, so that only new rows are read. */
export class CarryOver {
  /** By the file's place in the new dataset; the places within are the earlier table's. */
  readonly ranges: ((FileRange & { isWhole: boolean }) | undefined)[];

  constructor(
    private readonly vectors: Map<string, Vector>,
    kept: Kept[],
  ) {
    const rows = vectors.get("row")!;
    const earlier = fileRanges(vectors.get("part")!, rows);
    this.ranges = kept.map((file) => {
      const range = file && earlier[file.at];
      if (!range || !file.hasGrown) return range && { ...range, isWhole: true };
      // Its last row may have been half written.
      let end = range.end;
      while (end > range.first && rows.get(end - 1) === range.row + range.rows - 1) end--;
      return { ...range, rows: range.rows - 1, end, isWhole: false };
    });
  }

  has(name: string): boolean {
    return this.vectors.has(name);
  }

  /** Lets go of the columns whose values no longer hold. */
  drop(isStale: (name: string) => boolean): void {
    for (const name of [...this.vectors.keys()].filter(isStale)) this.vectors.delete(name);
  }

  /** Appends the known values of a file, whose first row now has this number. */
  copy(file: number, row: number, name: string, to: Vector): void {
    const [range, from] = [this.ranges[file]!, this.vectors.get(name)!];
    for (let index = range.first; index < range.end; index++) {
      const value = from.get(index);
      to.set(
        to.length,
        name === "row" ? (value as number) - range.row + row : name === "part" ? file : value,
      );
    }
  }
}
