import { parseFilter } from "../../columns/filter";
import { PRESETS } from "../../columns/presets";
import type { SampleTable } from "../../columns/table";
import type { Preset, SampleColumn, Values } from "../../columns/types";
import type { WorkbenchStatus } from "./types";

/** Deriving a fact of a long trace takes a while, so fewer samples are asked for those than for the file's own. */
const FEW_SAMPLES = 24;
const MOST_FIELDS = 3;
const GRADED = "gold != null or correct != null";
const TRAJECTORY = "tool_results != null";
const ANSWERS = "tool_results == null and side == null";
const TRACE = "characters > 8000 and tool_results == null";

/** The table's first columns, each with what some sample must pass for it to be worth showing. */
const DEFAULT_COLUMNS: [name: string | RegExp, where?: string][] = [
  ["run", "run != null"],
  ["train_step", "train_step != null"],
  ["problem"],
  [/^ask\.[^.]+$/],
  ["side", "side != null"],
  ["correct", GRADED],
  ["reward", "reward != null"],
  ["score", "score != null"],
  ["answer", ANSWERS],
  ["gold", "gold != null"],
  ["advantage", "logged_advantage != null"],
  [/^rewards\.(?!rewards?$)[^.]+$/],
  ["label.first_error", "label.first_error != null"],
  ["steps"],
  ["tool_calls", TRAJECTORY],
  ["failed_calls", TRAJECTORY],
  ["errors", TRAJECTORY],
  ["characters", "tool_results == null"],
  ["truncated", `train_step != null or (${TRACE})`],
  ["loop", TRACE],
];

/** Which filters and columns suit a dataset. */
export class Suitable {
  /** Once a condition has held it stays so, or else a filter would leave the menu as its last sample is labelled. */
  private readonly known = new Map<string, { holds: boolean; version?: number }>();

  constructor(private readonly table: SampleTable) {}

  presets(): WorkbenchStatus["presets"] {
    return (PRESETS as readonly Preset[]).map(({ name, title, where, appliesWhere }) => ({
      name,
      filter: { title, where },
      applies: appliesWhere === undefined || this.holdsForSome(appliesWhere),
    }));
  }

  columns(): string[] {
    const { catalogue, dataset } = this.table;
    const names = catalogue.all.map(({ name }) => name);
    const usual = DEFAULT_COLUMNS.flatMap(([name, where]) => {
      if (typeof name === "string") return !where || this.holdsForSome(where) ? name : [];
      // A single term is the reward itself.
      const terms = names.filter((each) => name.test(each));
      return terms.length > 1 || !terms[0]?.startsWith("rewards.") ? terms : [];
    });
    const fields = dataset.reading.other
      .filter((path) => !/reward|advantage|step|^(?:file|score)$/i.test(path))
      .map((path) => `fields.${path}`)
      .filter((name) => names.includes(name) && !catalogue.get(name).isLong);
    return [...usual, ...fields.slice(0, MOST_FIELDS), ...(usual.includes("tool_calls") ? [] : ["response"])];
  }

  /** What the rows alone decide is judged by the first of them. Scores and labels are looked for in the whole table. */
  holdsForSome(where: string): boolean {
    const { table } = this;
    const known = this.known.get(where);
    if (known && (known.holds || (known.version ?? table.version) === table.version)) return known.holds;
    const filter = parseFilter(where, table.catalogue);
    const columns = filter.columns.map((name) => table.catalogue.get(name));
    const isOfRows = columns.every(
      ({ name, source }) => /file|derived/.test(source) && name !== "unreadable",
    );
    const { first } = table.catalogue;
    const size = columns.every(({ source }) => source === "file")
      ? first.length
      : Math.min(first.length, FEW_SAMPLES);
    const values = (name: string): Values => ({
      length: size,
      isComplete: true,
      get: (index) => (table.catalogue.get(name) as SampleColumn).of(...first[index]),
    });
    const over = isOfRows ? { size, values } : table;
    const passes = filter.over(over);
    const reached = Math.min(over.size, ...filter.columns.map((name) => over.values(name).length));
    let index = 0;
    while (index < reached && !passes(index)) index++;
    this.known.set(where, { holds: index < reached, version: isOfRows ? undefined : table.version });
    return index < reached;
  }
}
