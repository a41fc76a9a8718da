import { type Filter, parseFilter } from "../columns/filter";
import { presetOf } from "../columns/presets";
import { groupSamples } from "../columns/select";
import { CLUSTER_COLUMN, summarise } from "../columns/summary";
import type { SampleTable } from "../columns/table";
import { COUNTED, type RunPoint, type RunReport } from "./types";

const MEANS = ["correct", "reward", "characters"];

const filtersOf = ({ catalogue }: SampleTable): Filter[] =>
  COUNTED.map((name) => parseFilter(presetOf(name).where, catalogue));

/** Fill these before `runReport`. */
export function reportColumns(table: SampleTable): string[] {
  return [
    "group_key",
    "train_step",
    CLUSTER_COLUMN,
    ...MEANS,
    ...filtersOf(table).flatMap(({ columns }) => columns),
  ];
}

/** How a run went, over its training steps. */
export function runReport(table: SampleTable, all: Uint32Array): RunReport {
  const tests = filtersOf(table).map((filter) => filter.over(table));
  const keys = table.values("group_key");
  const groupsIn = (samples: Uint32Array): number =>
    new Set(Array.from(samples, (index) => keys.get(index))).size;

  function pointOf(step: number | null, samples: Uint32Array): RunPoint {
    const [correct, reward, characters] = summarise(table, samples, MEANS);
    const found = COUNTED.map((name, at) => {
      const matched = samples.filter(tests[at]);
      return [name, name === "same-reward" ? groupsIn(matched) : matched.length];
    });
    return {
      step,
      groups: groupsIn(samples),
      samples: samples.length,
      accuracy: correct.mean,
      unknown: samples.length - correct.known,
      reward: reward.mean,
      characters: characters.mean ?? 0,
      found: Object.fromEntries(found),
    };
  }
  const steps = groupSamples(table, all, ["train_step"]);
  // Samples that name no training step get a line too, unless none names one.
  const named = steps.some(({ key }) => key[0] !== null) ? steps : [];
  return {
    total: pointOf(null, all),
    steps: named.map(({ key, samples }) => pointOf(key[0] as number | null, samples)),
  };
}
