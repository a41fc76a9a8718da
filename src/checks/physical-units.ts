import Qty from "js-quantities";
import { LRUCache } from "lru-cache";

/** A unit as a multiple of the base unit of what it measures. A month has several sizes. */
export interface Measure {
  kind: string;
  sizes: number[];
}

const DAY = 86_400;
const sized = (kind: string, units: Record<string, number | number[]>): [string, Measure][] =>
  Object.entries(units).flatMap(([names, sizes]) =>
    names.split(" ").map((name): [string, Measure] => [name, { kind, sizes: [sizes].flat() }]),
  );

/** What the library lacks, or measures more finely than a word problem does. */
const EVERYDAY = new Map([
  ...sized("time", {
    month: [28 * DAY, 30 * DAY, 31 * DAY],
    "year yr": [336 * DAY, 360 * DAY, 364 * DAY, 365 * DAY],
    decade: [3360 * DAY, 3600 * DAY, 3650 * DAY],
  }),
  ...sized("currency", {
    "dollar usd euro buck": 1,
    "cent penny pennie pence": 0.01,
    nickel: 0.05,
    dime: 0.1,
    quarter: 0.25,
  }),
  ...sized("unitless", {
    pair: 2,
    dozen: 12,
    hundred: 100,
    "thousand k": 1e3,
    million: 1e6,
    billion: 1e9,
    trillion: 1e12,
  }),
  ...sized("temperature", { "K kelvin": 1 }),
  ...sized("length", { "Å AA": 1e-10 }),
  ...sized("mass", { kilo: 1, ton: [907.18474, 1000] }),
]);

/** English words that the library takes for units. */
const NOT_UNITS =
  /^(?:in|at|as|am|pm|each|dots?|points?|counts?|cells?|pixels?|bars?|rods?|picas?|gross|us|u)$/i;

const known = new LRUCache<string, Measure | false>({ max: 2000 });

/** What a word measures, as it is written: "mV" is not "MV". Undefined if it is no unit. */
export function measureOf(word: string): Measure | undefined {
  if (!known.has(word)) known.set(word, lookUp(word) ?? false);
  return known.get(word) || undefined;
}

function lookUp(word: string): Measure | undefined {
  if (word.length > 20 || !/^\p{L}+$/u.test(word) || NOT_UNITS.test(word)) return undefined;
  const spellings =
    word.length > 2 ? [word, word.toLowerCase(), word.toLowerCase().replace(/s$/, "")] : [word];
  for (const spelling of spellings) if (EVERYDAY.has(spelling)) return EVERYDAY.get(spelling);
  for (const spelling of spellings) {
    const unit = Qty.parse(spelling) as Qty | null;
    if (unit) return { kind: unit.kind(), sizes: [unit.baseScalar] };
  }
  return undefined;
}

/** Units that a writer may convert to or from without naming them. */
const USUAL: Record<string, string> = {
  time: "second minute hour day week month year",
  length: "mm cm m km inch foot yard mile",
  mass: "mg g kg ounce pound ton",
  volume: "mL L teaspoon tablespoon cup pint quart gallon",
  currency: "cent dollar",
  angle: "degree radian",
};

/** The sizes of the usual units of a kind, and of its base unit. */
export const usualSizes = (kind: string): number[] => [
  1,
  ...(USUAL[kind]?.split(" ").flatMap((unit) => measureOf(unit)?.sizes ?? []) ?? []),
];
