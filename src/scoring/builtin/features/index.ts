import { NO_TALLIES, type StepCheck } from "../../../checks/types";
import type { Solution } from "../../../solution/types";
import type { StepInput } from "../network";
import { profileText, type TextProfile } from "../text-profile";
import { checked, doubted } from "./checked";
import type { FeatureGroup, Seen } from "./feature";
import { moreNeighbours, neighbours } from "./neighbours";
import { progress } from "./progress";
import { style } from "./style";
import { density, place, problem, trace } from "./surroundings";
import { kinds, novelty, text } from "./wording";

export const WORD_BUCKETS = 2 ** 15;

/** A model of version 1 lists no features, and reads these in this order. */
const FIRST_GROUPS = [place, problem, density, trace, neighbours, text, kinds, checked, novelty];
const GROUPS = [...FIRST_GROUPS, doubted, moreNeighbours, progress, style];

const namesOf = (groups: FeatureGroup[]): string[] => groups.flatMap(({ names }) => names);

export const FIRST_FEATURES = namesOf(FIRST_GROUPS);
export const ALL_FEATURES = namesOf(GROUPS);
export const PLACE_FEATURES = place.names;
export const STYLE_FEATURES = style.names;
export const CONTEXT_FEATURES = new Set(namesOf(GROUPS.filter(({ isContext }) => isContext)));

export function see(solution: Solution, checks: StepCheck[]): Seen {
  return {
    solution,
    checks: checks.map((check) => ({ ...check, tallies: check.tallies ?? NO_TALLIES })),
    problem: profileText(solution.problem),
    profiles: solution.steps.map(profileText),
  };
}

/** What works out the inputs of a model that reads these features. They draw on the whole solution. */
export function featureReader(names: readonly string[]): (seen: Seen) => StepInput[] {
  const wanted = GROUPS.map((group) => ({
    group,
    places: group.names.map((name) => names.indexOf(name)),
  })).filter(({ places }) => places.some((at) => at >= 0));
  return (seen) => {
    if (seen.profiles.length === 0) return [];
    const prepared = wanted.map(({ group, places }) => ({ valuesOf: group.prepare(seen), places }));
    return seen.profiles.map((profile, step) => {
      const dense = new Float32Array(names.length);
      for (const { valuesOf, places } of prepared) {
        const values = valuesOf(step);
        for (let at = 0; at < places.length; at++) if (places[at] >= 0) dense[places[at]] = values[at];
      }
      return { dense, words: bucketsOf(profile) };
    });
  };
}

/** A step's input without what tells where it stands in its solution. */
export function withoutContext(names: readonly string[]): (input: StepInput) => StepInput {
  const isContext = names.map((name) => CONTEXT_FEATURES.has(name));
  return ({ dense, words }) => ({ dense: dense.map((value, at) => (isContext[at] ? 0 : value)), words });
}

/** Each word and pair of words once, hashed. */
function bucketsOf({ words }: TextProfile): Uint16Array {
  const buckets = new Set<number>();
  words.forEach((word, at) => {
    buckets.add(word % WORD_BUCKETS);
    if (at > 0) buckets.add((Math.imul(words[at - 1] ^ (word << 1), 0x9e3779b1) >>> 17) % WORD_BUCKETS);
  });
  return new Uint16Array([...buckets]);
}
