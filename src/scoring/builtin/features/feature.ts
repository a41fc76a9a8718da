import type { StepCheck, Tally } from "../../../checks/types";
import type { Solution } from "../../../solution/types";
import type { TextProfile } from "../text-profile";

/** A solution as the features see it. */
export interface Seen {
  solution: Solution;
  checks: (StepCheck & { tallies: Record<Tally, number> })[];
  problem: TextProfile;
  profiles: TextProfile[];
}

/**
 * Features that are worked out together. A model names the ones that it reads, so a name's meaning is fixed for
 * good: to change a feature, add one.
 */
export interface FeatureGroup {
  names: string[];
  /** Whether they tell of a step's place and surroundings, and not of the step itself. */
  isContext: boolean;
  /** Gives the values for each step, in the order of `names`. It is asked for the steps in order. */
  prepare(seen: Seen): (step: number) => number[];
}

/** A group whose features each take what `prepare` gives for a step. */
export function group<Given>(
  prefix: string,
  isContext: boolean,
  prepare: (seen: Seen) => (step: number) => Given,
  features: Record<string, (given: Given) => number | boolean>,
): FeatureGroup {
  const measures = Object.values(features);
  return {
    names: Object.keys(features).map((name) => `${prefix}.${name}`),
    isContext,
    prepare(seen) {
      const givenFor = prepare(seen);
      let last: { given: Given; values: number[] } | undefined;
      return (step) => {
        const given = givenFor(step);
        if (last?.given !== given)
          last = { given, values: measures.map((measure) => Number(measure(given))) };
        return last.values;
      };
    },
  };
}

/** A group that is the same for every step. */
export const sharedGroup = <Given>(
  prefix: string,
  prepare: (seen: Seen) => Given,
  features: Record<string, (given: Given) => number | boolean>,
): FeatureGroup =>
  group(
    prefix,
    true,
    (seen) => {
      const given = prepare(seen);
      return () => given;
    },
    features,
  );

/** One feature for each of some names. */
export const forEach = <Name extends string, Given>(
  names: readonly Name[],
  feature: (name: Name, at: number) => (given: Given) => number | boolean,
): Record<string, (given: Given) => number | boolean> =>
  Object.fromEntries(names.map((name, at) => [name, feature(name, at)]));

const DAMPED = Float64Array.from({ length: 256 }, (_, count) => Math.log1p(count));

/** Counts matter less the higher they are. */
export const damped = (count: number): number => DAMPED[Math.min(count, 255)];
