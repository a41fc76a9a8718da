import { groupSamples } from "../columns/select";
import { CLUSTER_COLUMN } from "../columns/summary";
import type { SampleTable } from "../columns/table";
import type { Value } from "../columns/types";
import { numberOf } from "../columns/vector";
import { InputError } from "../support/errors";
import { wilson } from "../support/intervals";
import type { Job } from "../support/job";
import { naturalOrder } from "../support/natural-order";
import { mean } from "../support/numbers";
import { correctedMean } from "./corrected-mean";
import { type Measure, measureOf, placeOf, samplesMatching } from "./measure";
import type { Estimate, EstimateLine, Share } from "./types";
import { questionBehind, Verification } from "./verification";

const MOST_CHOICES = 101;
const WORDS = new Map(Object.entries({ yes: 1, true: 1, correct: 1, no: 0, false: 0, incorrect: 0 }));

export interface EstimateRequest {
  /** A column, or a condition on columns. So is `truth`. */
  column: string;
  truth?: string;
  where?: string;
  groupBy?: string[];
  labeller: string;
}

/** By a sample's index. Null is a person's "cannot tell". */
type Labels = Map<number, Value>;

const asNumber = (value: Value): number | null =>
  typeof value === "string" ? (WORDS.get(value.toLowerCase()) ?? null) : numberOf(value);

/** A column's mean, corrected by the true values on a random sample. Each group is corrected by its own labels. */
export async function estimateColumn(
  table: SampleTable,
  request: EstimateRequest,
  job: Job,
): Promise<EstimateLine[]> {
  const { column, where, groupBy = [], labeller } = request;
  await questionBehind(table, column);
  const measure = await measureOf(table, column, job);
  const truth = request.truth === undefined ? undefined : await measureOf(table, request.truth, job);
  if (truth?.name === measure.name) throw new InputError("--truth must be another column than --column.");
  await table.fill([CLUSTER_COLUMN, ...groupBy], job);
  const samples = await samplesMatching(table, where, job);
  const labels: Labels = truth
    ? new Map(
        [...samples].map((index) => [index, truth.get(index)] as const).filter(([, value]) => value !== null),
      )
    : (await Verification.of(table, measure, labeller, job)).answered(samples);
  const choices = choicesOf(measure, samples, labels);
  const groups = groupBy.length > 0 ? groupSamples(table, samples, groupBy) : [{ key: [], samples }];
  return groups.flatMap(({ key, samples }) => {
    const group = Object.fromEntries(groupBy.map((name, at) => [name, key[at]]));
    const of = (toNumber: typeof asNumber): Estimate =>
      estimateOf(table, [...samples], measure, labels, toNumber);
    if (!choices) return [{ group, estimate: of(asNumber) }];
    return choices.map((value) => ({
      group,
      estimate: { value, ...of((given) => (given === null ? null : Number(given === value))) },
    }));
  });
}

/** The values of a column of choices, each of which has a rate. Undefined for numbers, and for yes and no. */
function choicesOf({ name, type, get }: Measure, samples: Uint32Array, labels: Labels): string[] | undefined {
  const [judged, labelled] = [Array.from(samples, get), [...labels.values()]].map((values) =>
    [...new Set(values)].filter((value) => value !== null),
  );
  const all = [...new Set([...judged, ...labelled])];
  const isChoice = (value: Value): boolean => typeof value === "string" && asNumber(value) === null;
  if (!(type === "text" ? all : labelled).some(isChoice)) return undefined;
  if (all.length > MOST_CHOICES || all.some((value) => typeof value !== "string"))
    throw new InputError(
      `${name} and its truth must both hold yes or no, numbers, or the same few choices. Either may be a condition, as in 'score < 0.5' or 'verdict == "bad"'.`,
    );
  return (all as string[]).sort(naturalOrder);
}

function estimateOf(
  table: SampleTable,
  samples: number[],
  measure: Measure,
  labels: Labels,
  toNumber: typeof asNumber,
): Estimate {
  const all = samples.map((index) => ({
    index,
    judge: toNumber(measure.get(index)),
    truth: toNumber(labels.get(index) ?? null),
  }));
  const known = all.filter(({ judge }) => judge !== null);
  const raw = known.length > 0 ? mean(known.map(({ judge }) => judge!)) : null;
  // Samples that the judge failed on may differ from the rest, so only labels among them can speak for them.
  const covered = all.some(({ judge, truth }) => judge === null && truth !== null) ? all : known;
  const labelled = covered.filter(({ truth }) => truth !== null);
  const problems = table.values(CLUSTER_COLUMN);
  const corrected = correctedMean({
    predicted: covered.map(({ judge }) => judge ?? raw ?? 0),
    truth: covered.map(({ truth }) => truth),
    problems: covered.map(({ index }) => problems.get(index) as number),
  });
  const isBinary = (value: number | null): boolean => value === null || value === 0 || value === 1;
  const isJudgeBinary = known.every(({ judge }) => isBinary(judge));
  const isRate = labelled.length > 0 ? labelled.every(({ truth }) => isBinary(truth)) : isJudgeBinary;
  const compared = labelled.filter(({ judge }) => judge !== null);
  const agreementOn = (value: number): Share | null => {
    const hits = compared.filter(({ truth }) => truth === value).map(({ judge }) => Number(judge === value));
    if (!isRate || !isJudgeBinary || hits.length === 0) return null;
    return { mean: mean(hits), ...wilson(mean(hits), hits.length), known: hits.length };
  };
  return {
    samples: samples.length,
    labelled: labelled.length,
    raw,
    estimate: corrected?.estimate ?? null,
    low: corrected?.low ?? null,
    high: corrected?.high ?? null,
    unknown: all.length - known.length,
    left_out: all.length - covered.length,
    undecided: samples.filter((index) => labels.get(index) === null).length,
    is_rate: isRate,
    sensitivity: agreementOn(1),
    specificity: agreementOn(0),
    disagreements: compared
      .filter(({ judge, truth }) => Math.abs(judge! - truth!) >= 0.5)
      .map(({ index }) => ({
        ...placeOf(table, index),
        judge: measure.get(index),
        truth: labels.get(index)!,
      })),
    labels_to_halve: corrected?.labelsToHalve ?? null,
  };
}
