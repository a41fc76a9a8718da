import { LRUCache } from "lru-cache";
import { combined } from "../../columns/select";
import type { SampleTable } from "../../columns/table";
import type { Column, Value } from "../../columns/types";
import type { RawRecord } from "../../datasets/containers/container";
import type { RowIndex } from "../../datasets/row-index";
import type { Example } from "../../datasets/types";
import type { ScoreLine } from "../../scoring/score-dataset";
import { excerptOfMath } from "../../solution/excerpt";
import { problemKey } from "../../solution/problem";
import { detached, excerpt } from "../../support/words";
import type { SamplePlace } from "../groups/types";
import { Openings } from "./openings";
import { summariseRatings } from "./row-summary";
import type { Entry, LabelProgress, Query } from "./types";

const EXCERPT = 200;
/** How long one page may spend on deriving facts. What is left comes with the next. */
const DERIVING_MS = 40;

/** What the list shows of every row. */
export const LISTED = [
  "correct",
  "reward",
  "failed_calls",
  "loop",
  "truncated",
  "empty",
  "label.progress",
  "label.flagged",
  "judge.dispute",
];

type ReadRow =
  | { error: string }
  | { example: Example; title: string; lines: (ScoreLine | undefined)[]; values: Map<string, Value[]> };

/** Reads the entries of a page from the file, so that they can be shown before their columns are filled. */
export class EntryReader {
  private readonly openings = new Openings();
  /** By row: for each column that the row alone decides, its samples' values. */
  private readonly facts = new LRUCache<number, Map<string, Value[]>>({ max: 500 });

  constructor(
    private readonly index: RowIndex,
    private readonly table: SampleTable,
    private readonly scoreLines: (example: Example) => Promise<(ScoreLine | undefined)[]>,
    /** Says that some facts were left out, and that it is worth asking again. */
    private readonly onIncomplete: () => void,
  ) {
    for (const [{ example, index }] of table.catalogue.first)
      if (index === 0) this.openings.note(example.problem, problemKey(example));
  }

  async read(
    places: (SamplePlace & { isLeftOver: boolean })[],
    mode: Query["mode"],
    names: string[],
  ): Promise<Entry[]> {
    const budget = { left: DERIVING_MS };
    const numbers = [...new Set(places.map(({ row }) => row))];
    const records = await Promise.all(numbers.map((row) => this.index.record(row)));
    const rows = new Map<number, ReadRow>();
    for (const [at, row] of numbers.entries())
      rows.set(row, await this.readRow(records[at], row, names, budget));
    return places.map((place) => {
      const read = rows.get(place.row)!;
      const own = <T>(all: T[]): T[] => (mode === "list" ? all : all.slice(place.attempt, place.attempt + 1));
      if ("error" in read) {
        const cause = { excerpt: excerpt(read.error, EXCERPT), isError: true, id: null, kind: null, size: 0 };
        return { ...place, ...summariseRatings([], true), ...cause, labelled: "none", cells: {} };
      }
      const { example, lines, values, title } = read;
      const isSingle = example.kind === "solution" || mode === "table";
      const failure = own(lines).find((line) => line && "error" in line) as { error: string } | undefined;
      const valuesOf = (name: string): Value[] => own(values.get(name) ?? []);
      const cell = (name: string): Value => shown(combined(this.table.catalogue.get(name), valuesOf(name)));
      return {
        ...place,
        ...summariseRatings(own(lines), isSingle),
        excerpt: failure ? excerpt(failure.error, EXCERPT) : title,
        isError: failure !== undefined,
        id: example.id == null ? null : excerpt(String(example.id), 40),
        kind: example.kind,
        size: isSingle ? (example.attempts[place.attempt]?.steps.length ?? 0) : example.attempts.length,
        labelled: progressOf(valuesOf("label.progress"), valuesOf("empty")),
        dispute: valuesOf("judge.dispute").find((dispute) => typeof dispute === "string"),
        cells: Object.fromEntries(names.filter((name) => values.has(name)).map((name) => [name, cell(name)])),
      };
    });
  }

  private async readRow(
    record: RawRecord,
    row: number,
    names: string[],
    budget: { left: number },
  ): Promise<ReadRow> {
    const { index, table } = this;
    const entry = index.dataset.toRow(record, row);
    if ("error" in entry) return entry;
    const { example } = entry;
    const title = excerptOfMath(
      this.openings.without(example.problem) || (example.attempts[0]?.text ?? ""),
      EXCERPT,
    );
    const facts =
      this.facts.get(row) ?? new Map<string, Value[]>([["problem", example.attempts.map(() => title)]]);
    this.facts.set(row, facts);

    const columns = names.filter((name) => !facts.has(name)).map((name) => table.catalogue.get(name));
    const isCostly = ({ name, source }: Column): boolean =>
      source === "derived" && !table.values(name).isComplete;
    const started = performance.now();
    const asked = budget.left > 0 ? columns : columns.filter((column) => !isCostly(column));
    if (asked.length < columns.length) this.onIncomplete();
    const samples = await table.valuesInRow(
      record,
      row,
      asked.map(({ name }) => name),
    );
    if (asked.some(isCostly)) budget.left -= performance.now() - started;
    const values = new Map(facts);
    for (const [at, column] of asked.entries()) {
      const own = samples.map((sample) => shortened(column.name, sample[at]));
      values.set(column.name, own);
      if ("of" in column && column.source !== "labels") facts.set(column.name, own);
    }
    return { example, title, values, lines: await this.scoreLines(example) };
  }
}

function shortened(name: string, value: Value): Value {
  if (typeof value !== "string") return value;
  return detached(name === "response" ? excerptOfMath(value, EXCERPT) : excerpt(value, EXCERPT));
}

/** JSON has no NaN and no infinity. */
const shown = (value: Value): Value =>
  typeof value === "number" && !Number.isFinite(value) ? String(value) : value;

/** An empty reply has no steps to label, and does not keep its row from being done. */
function progressOf(progress: Value[], empty: Value[]): LabelProgress {
  if (progress.every((each) => each === "none" || each === null)) return "none";
  return progress.every((each, at) => each === "done" || empty[at]) ? "done" : "partial";
}
