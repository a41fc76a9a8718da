import type { Reference, Sample } from "./reference";

// For each export format: what a row of it says, and what the rows of a sample should say. Steps go by their tags.

export const tagsIn = (value): string[] => JSON.stringify(value).match(/tag[a-z]+/g) ?? [];
/** The tag of the last step in it. */
const tagOf = (value) => tagsIn(value).at(-1);

interface Facts {
  tags: string[];
  labels: (number | null)[];
  corrections: (string | undefined)[];
  isGood: boolean;
  isFlagged: boolean;
  isTrajectory: boolean;
}

const upTo = (labels, stops) => labels.slice(0, labels.concat(null).findIndex(stops));
const unbroken = ({ labels }: Facts) => upTo(labels, (label) => label === null).map((label) => label !== -1);
const untilLast = ({ labels }: Facts) => labels.slice(0, labels.findLastIndex((label) => label !== null) + 1);
const some = (row) => (row[1].length > 0 ? [row] : []);
const isSolved = ({ labels }: Facts) => labels.every((label) => label === 1 || label === 0);
const notByHand = (read) => (row) => (row.is_human_response ? undefined : read(row));

export const FORMATS: Record<string, [read: (row) => unknown, expected: (facts: Facts) => unknown[]]> = {
  trl: [(row) => [tagsIn(row.completions)[0], row.labels], (facts) => some([facts.tags[0], unbroken(facts)])],
  "math-shepherd": [
    (row) => [tagsIn(row.input)[0], row.label.match(/ [+-]$/gm).map((sign) => sign === " +")],
    (facts) => some([facts.tags[0], unbroken(facts)]),
  ],
  processbench: [
    (row) => [tagsIn(row.steps), row.label],
    ({ tags, labels }) => {
      const at = labels.findIndex((label) => label === null || label === -1);
      return labels[at] === null ? [] : [[tags, at]];
    },
  ],
  prm800k: [
    ({ question, label }) => [
      tagsIn(question)[0],
      label.steps.map(({ completions }) => completions[0].rating),
      label.finish_reason === "bad_problem",
    ],
    (facts) => {
      const row = [facts.tags[0], untilLast(facts), facts.isFlagged];
      return facts.isFlagged ? [row] : some(row);
    },
  ],
  dreamprm: [
    (row) => [tagOf(row.add), row.accuracy],
    ({ tags, labels }) =>
      labels.flatMap((label, at) => (label === null ? [] : [[tags[at], Number(label !== -1)]])),
  ],
  runs: [
    (row) => Object.entries(row.step_labels).map(([at, label]) => [tagOf(row.messages[at]), label]),
    ({ tags, labels, isTrajectory }) => {
      const labelled = labels.flatMap((label, at) => (label === null ? [] : [[tags[at], label]]));
      return isTrajectory && labelled.length > 0 ? [labelled] : [];
    },
  ],
  messages: [(row) => tagsIn(row.messages), ({ tags, isGood }) => (isGood ? [tags] : [])],
  alpaca: [
    (row) => tagsIn(row.output),
    ({ tags, isGood, isTrajectory }) => (isGood && !isTrajectory ? [tags] : []),
  ],
  "solutions-only": [
    (row) => tagOf(row.next_response),
    (facts) => (isSolved(facts) ? [facts.tags.at(-1)] : []),
  ],
  "stepwise-best": [
    notByHand((row) => tagOf(row.next_response)),
    (facts) => {
      const last = untilLast(facts).length - 1;
      const good = upTo(facts.labels, (label) => label === null || label === -1);
      return facts.tags.filter((_, at) => at < good.length && !(at === last && facts.corrections[at]));
    },
  ],
  "stepwise-critique": [
    notByHand((row) => [tagOf(row.next_response), row.rating]),
    (facts) => untilLast(facts).map((label, at) => [facts.tags[at], label]),
  ],
};

export function expectedRows(to: string, reference: Reference, samples: Sample[]) {
  return samples.flatMap((sample) => {
    const [labels, isFlagged] = [reference.counted(sample), reference.isFlagged(sample)];
    if (isFlagged && to !== "prm800k") return [];
    const outcomes = reference.verdictsOn(sample).map(({ outcome }) => outcome);
    const isPreferred =
      reference.kind === "pair"
        ? reference.isPreferred(sample)
        : outcomes.includes("won") && !outcomes.includes("lost");
    const isRejected = reference.kind === "pair" && isPreferred === false;
    return FORMATS[to][1]({
      tags: tagsIn(sample.steps),
      labels,
      corrections: reference.corrections(sample),
      isGood: !labels.includes(-1) && !isRejected && (isPreferred || !labels.includes(null)),
      isFlagged,
      isTrajectory: reference.kind === "trajectory",
    });
  });
}

export const readPair = ({ chosen, rejected }) => [tagsIn(chosen), tagsIn(rejected)];

export function expectedPairs(reference: Reference, selected: Sample[]) {
  const { kind } = reference;
  const tags = (sample) => tagsIn(sample.steps);
  return reference.samples.flatMap((sample) => {
    if (reference.isFlagged(sample)) return [];
    const other = reference.pairOf(sample).find((each) => each !== sample);
    const [labels, corrections] = [reference.counted(sample), reference.corrections(sample)];
    const [isIn, isOtherIn] = [selected.includes(sample), selected.includes(other)];
    const isBetter = !labels.includes(-1) && !labels.includes(null) && reference.counted(other).includes(-1);
    const corrected = tags(sample).filter((_, at) => labels[at] === -1 && corrections[at]);
    return [
      ...(reference.isPreferred(sample) && (isIn || isOtherIn) ? [[tags(sample), tags(other)]] : []),
      ...(kind === "pool" && isBetter && isIn && isOtherIn ? [[tags(sample), tags(other)]] : []),
      ...((kind === "single" || kind === "trajectory") && isIn ? corrected.map((tag) => [[tag], [tag]]) : []),
    ];
  });
}
