import { termColumn, termsOf } from "../columns/definitions/rewards";
import { type Filter, parseFilter } from "../columns/filter";
import { presetOf } from "../columns/presets";
import { groupSamples } from "../columns/select";
import { CLUSTER_COLUMN, summarise } from "../columns/summary";
import type { SampleTable } from "../columns/table";
import { PASS_RATE_COLUMNS, passRates } from "./pass-rates";
import { COUNTED, type RunPoint } from "./types";

const MEANS = ["correct", "reward", "characters"];

const filtersOf = ({ catalogue }: SampleTable): Filter[] =>
  COUNTED.map((name) => parseFilter(presetOf(name).where, catalogue));

/** Fill these before `stepLines`. */
export function stepColumns(table: SampleTable): string[] {
  const filtered = filtersOf(table).flatMap(({ columns }) => columns);
  return [
    "run",
    "train_step",
    CLUSTER_COLUMN,
    ...MEANS,
    ...PASS_RATE_COLUMNS,
    ...termsOf(table.dataset).map(termColumn),
    ...filtered,
  ];
}

/** A line for each training step of each run. Samples that name no training step get one line in their run. */
export function stepLines(table: SampleTable, all: Uint32Array, by = ["run", "train_step"]): RunPoint[] {
  const tests = filtersOf(table).map((filter) => filter.over(table));
  const keys = table.values("group_key");
  const groupsIn = (samples: Uint32Array): number =>
    new Set(Array.from(samples, (index) => keys.get(index))).size;
  return groupSamples(table, all, by).map(({ key, samples }) => {
    const [run = null, step = null] = key as [string | null, number | null];
    const terms = table.dataset.rewards.get(run ?? undefined)?.terms.map(({ field }) => field) ?? [];
    const [correct, reward, characters, ...means] = summarise(table, samples, [
      ...MEANS,
      ...terms.map(termColumn),
    ]);
    const found = COUNTED.map((name, at) => {
      const matched = samples.filter(tests[at]);
      return [name, name === "same-reward" ? groupsIn(matched) : matched.length];
    });
    return {
      run,
      step,
      groups: groupsIn(samples),
      samples: samples.length,
      accuracy: correct.mean,
      unknown: samples.length - correct.known,
      reward: reward.mean,
      rewards: Object.fromEntries(terms.map((field, at) => [field, means[at].mean])),
      characters: characters.mean ?? 0,
      found: Object.fromEntries(found),
      ...passRates(table, samples),
    };
  });
}
