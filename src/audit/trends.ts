import { LATEST_SCORES } from "../columns/definitions/sidecars";
import { termColumn } from "../columns/definitions/rewards";
import { quotedName } from "../columns/expression";
import { parseFilter } from "../columns/filter";
import { presetOf } from "../columns/presets";
import { groupSamples } from "../columns/select";
import { byProblem, CLUSTER_COLUMN } from "../columns/summary";
import type { SampleTable } from "../columns/table";
import { numberOf } from "../columns/vector";
import { ClusteredMean } from "../support/intervals";
import { changePoints, levelsAround } from "./change-points";
import { inBins, type Run } from "./run";
import type { StepBin, Trend } from "./types";

/** With the phrases' share of 1%, shuffled training steps get any finding at most 4% of the time. */
const FALSE_ALARMS = 0.03;
const MOST_TESTED = 200;
const MOST_POINTS = 100;
const MOST_BINS = 10;
const MOST_CHOICES = 6;

/** A share of all samples, by a filter; or the mean of a column over the samples that have a value. */
type Measure = Omit<Trend, "points" | "change"> & { isOfAll?: true };

const share = (column: string, title: string, kind: Trend["kind"], where = column): Measure => ({
  column,
  title,
  kind,
  where,
  isShare: true,
  isOfAll: true,
});

const FAULTS = [
  share("truncated", "Truncated", "fault"),
  share("loop", "Loops", "fault"),
  share("empty", "Empty", "fault"),
  share("errors", "Proved errors", "fault", "errors > 0"),
  share("garbled", "Garbled", "fault"),
  share("mixed_script", "Mixed scripts", "fault"),
];
const MISREWARDS = [
  share("wrong_advantaged", "Wrong but advantaged", "misreward", presetOf("wrong-advantaged").where),
  share("reward_disagrees", "Reward disagrees", "misreward"),
  share("zero_variance", "Zero variance", "misreward"),
];

/** The questions' answers, the latest scores, and the columns that the user named. */
export async function extraColumns(table: SampleTable, named: string[]): Promise<string[]> {
  const asked = table.catalogue.all.map(({ name }) => name).filter((name) => /^ask\.[^.]+$/.test(name));
  const scored = (await table.sidecars.exists(LATEST_SCORES)) ? ["score"] : [];
  return [...new Set([...named, ...asked, ...scored])];
}

/** Fill these before `trendsOf`. */
export function trendColumns({ catalogue }: SampleTable): string[] {
  const filtered = [...FAULTS, ...MISREWARDS].flatMap(({ where }) => parseFilter(where!, catalogue).columns);
  return [CLUSTER_COLUMN, "correct", "reward", "characters", ...filtered];
}

function measuresOf({ table, samples, scheme }: Run, extra: string[]): Measure[] {
  const has = (name: string): boolean => {
    const values = table.values(name);
    return samples.some((index) => values.get(index) !== null);
  };
  const mean = (column: string, title: string, kind: Trend["kind"]): Measure => ({
    column,
    title,
    kind,
    isShare: false,
  });
  const terms = scheme?.terms.filter(({ field }) => field !== scheme.total) ?? [];
  const others = extra.filter(has).flatMap((name): Measure[] => {
    const { type } = table.catalogue.get(name);
    if (type === "number") return [mean(name, name, "other")];
    if (type === "boolean") return [{ ...mean(name, name, "other"), isShare: true, where: quotedName(name) }];
    const choices = groupSamples(table, samples, [name]).filter(({ key }) => key[0] !== null);
    const commonest = choices.sort((a, b) => b.samples.length - a.samples.length).slice(0, MOST_CHOICES);
    return commonest.map(({ key: [value] }) => {
      const where = `${quotedName(name)} == ${JSON.stringify(value)}`;
      return { column: where, title: `${name}: ${value}`, kind: "other", isShare: true, where };
    });
  });
  return [
    ...(has("correct") ? [share("correct", "Accuracy", "accuracy")] : []),
    ...(scheme && has("reward") ? [mean("reward", "Total reward", "reward")] : []),
    ...terms.map(({ field }) => mean(termColumn(field), field, "term")),
    mean("characters", "Length", "length"),
    ...FAULTS,
    ...MISREWARDS.filter(({ column }) => scheme && has(column === "wrong_advantaged" ? "correct" : column)),
    ...others,
  ];
}

function readerOf(table: SampleTable, { column, where, isOfAll }: Measure): (index: number) => number | null {
  if (!where) {
    const values = table.values(column);
    return (index) => numberOf(values.get(index));
  }
  const [holds, fails] = [where, `not (${where})`].map((text) =>
    parseFilter(text, table.catalogue).over(table),
  );
  return (index) => (holds(index) ? 1 : isOfAll || fails(index) ? 0 : null);
}

/** Each measure over the training steps, whether and since when it changes, and a short table of them. */
export function trendsOf(run: Run, extra: string[]): { trends: Trend[]; bins: StepBin[] } {
  const { table, steps } = run;
  if (steps.length < 2) return { trends: [], bins: [] };
  const measures = measuresOf(run, extra);
  const [problems, correct] = [table.values(CLUSTER_COLUMN), table.values("correct")];
  const sorted = steps.map(({ samples }) => byProblem(table, samples));
  const places = [...steps.keys()];
  const rangeOf = (some: number[]): { from: number; to: number } => ({
    from: steps[some[0]].step,
    to: steps[some.at(-1)!].step,
  });

  const poolers = measures.map((measure) => {
    const read = readerOf(table, measure);
    const first = run.samples.find((index) => read(index) !== null);
    const origin = first === undefined ? 0 : read(first)!;
    const perStep = sorted.map((samples) => {
      const mean = new ClusteredMean(origin);
      for (const index of samples) {
        const value = read(index);
        if (value !== null) mean.add(value, problems.get(index) as number);
      }
      return mean;
    });
    return (some: number[]): ClusteredMean => {
      const pooled = new ClusteredMean(origin);
      for (const at of some) pooled.merge(perStep[at]);
      return pooled;
    };
  });

  const tested = inBins(places, MOST_TESTED);
  const series = poolers.map((pool) => tested.map((bin) => pool(bin).mean ?? NaN));
  const changes = changePoints(series, FALSE_ALARMS);
  const points = inBins(places, MOST_POINTS);
  const reach = points.length < 10 ? 0 : Math.min(3, Math.ceil(points.length / 25));
  const trends = measures.map(({ isOfAll: _all, ...measure }, at): Trend => {
    const [pool, found] = [poolers[at], changes[at]];
    return {
      ...measure,
      points: points.map((bin, point) => {
        const { mean: smooth, interval } = pool(
          points.slice(Math.max(0, point - reach), point + reach + 1).flat(),
        );
        return {
          ...rangeOf(bin),
          mean: pool(bin).mean,
          smooth,
          low: interval?.low ?? null,
          high: interval?.high ?? null,
        };
      }),
      change: found && {
        since: rangeOf(tested[found.at]).from,
        ...levelsAround(series[at], found),
        isGradual: found.isGradual,
        p: found.p,
      },
    };
  });
  const bins = inBins(places, steps.length <= 1.5 * MOST_BINS ? steps.length : MOST_BINS).map((bin) => ({
    ...rangeOf(bin),
    samples: bin.reduce((total, at) => total + sorted[at].length, 0),
    unknown: bin.reduce(
      (total, at) => total + sorted[at].filter((index) => correct.get(index) === null).length,
      0,
    ),
    means: Object.fromEntries(measures.map(({ column }, at) => [column, poolers[at](bin).mean])),
  }));
  return { trends, bins };
}
