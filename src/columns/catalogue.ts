import { distance } from "fastest-levenshtein";
import { askedOf } from "../ask/asked";
import type { Dataset } from "../datasets/open";
import { Sample } from "../samples/sample";
import { companionsOf } from "../support/companions";
import { InputError } from "../support/errors";
import { answerColumns } from "./definitions/answers";
import { FACT_COLUMNS } from "./definitions/facts";
import { FIELD_PREFIX, fieldColumn, fieldPaths } from "./definitions/fields";
import { LABEL_COLUMNS } from "./definitions/labels";
import { rewardColumns } from "./definitions/rewards";
import { judgeColumns, modelScoreColumn, SCORE_COLUMNS } from "./definitions/sidecars";
import { LazyContext } from "./row-context";
import type { Column, RowContext } from "./types";

/** The file's fields and their types are learnt from this many samples, or from rows of this many bytes. */
const FIRST = { samples: 200, bytes: 2 ** 22 };

/** The columns of one dataset, by name. */
export class Catalogue {
  private readonly byName = new Map<string, Column>();

  private constructor(
    private readonly path: string,
    /** The dataset's first samples. */
    readonly first: [Sample, RowContext][],
  ) {}

  static async of(dataset: Dataset): Promise<Catalogue> {
    const first = await firstSamples(dataset);
    const catalogue = new Catalogue(dataset.path, first);
    const fields = fieldPaths(first).map((path) => fieldColumn(path, first));
    const sidecars = [...SCORE_COLUMNS, ...judgeColumns(dataset.path)];
    for (const column of [
      ...FACT_COLUMNS,
      ...rewardColumns(dataset),
      ...sidecars,
      ...LABEL_COLUMNS,
      ...fields,
    ])
      catalogue.add(column);
    await catalogue.findSidecars();
    return catalogue;
  }

  /** Those that are offered to users. */
  get all(): Column[] {
    return [...this.byName.values()].filter(({ isInternal }) => !isInternal);
  }

  /** A field goes by its plain name too, where no other column has that name. */
  get(name: string): Column {
    const known = this.byName.get(name) ?? this.byName.get(FIELD_PREFIX + name);
    if (known) return known;
    // Only later rows may have it, so it is not known to be missing until the file has been read.
    if (name.startsWith(FIELD_PREFIX))
      return this.add({ ...fieldColumn(name.slice(FIELD_PREFIX.length), this.first), isInternal: true });
    throw this.unknown(name);
  }

  has(name: string): boolean {
    return this.byName.has(name) || this.byName.has(FIELD_PREFIX + name);
  }

  add(column: Column): Column {
    this.byName.set(column.name, column);
    return column;
  }

  unknown(name: string): InputError {
    const plain = (each: string): string => each.toLowerCase().replace(/^(?:fields|rewards)\./, "");
    const gap = (each: string): number =>
      distance(plain(name), plain(each)) - Number(plain(each).includes(plain(name)));
    const [nearest] = this.all.map((column) => column.name).sort((a, b) => gap(a) - gap(b));
    return new InputError(`There is no column "${name}". Did you mean "${nearest}"?`);
  }

  /** Adds the columns of result files that have appeared beside the data. */
  async findSidecars(): Promise<void> {
    for (const path of await companionsOf(this.path, "scores")) this.add(modelScoreColumn(this.path, path));
    for (const column of (await askedOf(this.path)).flatMap(answerColumns)) this.add(column);
  }
}

async function firstSamples(dataset: Dataset): Promise<[Sample, RowContext][]> {
  const first: [Sample, RowContext][] = [];
  let [row, bytes] = [0, 0];
  for await (const batch of dataset.container.batches()) {
    for (const record of batch) {
      const entry = dataset.toRow(record, row++);
      if ("example" in entry) {
        const samples = Sample.allOf(entry.example, entry.row);
        const context = new LazyContext(samples, record);
        for (const sample of samples) first.push([sample, context]);
      }
      if (Math.max(row, first.length) >= FIRST.samples || (bytes += record.bytes.length) > FIRST.bytes)
        return first;
    }
  }
  return first;
}
