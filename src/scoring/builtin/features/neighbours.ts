import { sum } from "../../../support/numbers";
import { WORD_KINDS } from "../lexicon";
import { DOUBT_TALLIES, doubtsOf, isSettled } from "./checked";
import { damped, type FeatureGroup, type Seen } from "./feature";

type Signal = (seen: Seen, step: number) => number;

const ofKind = (kind: (typeof WORD_KINDS)[number]): Signal => {
  const place = WORD_KINDS.indexOf(kind);
  return ({ profiles }, step) => profiles[step].kinds[place];
};

/** What a step is told of the one before it, the one after, all before and all after: "however" tells of the last. */
function neighbourGroup(signals: Record<string, Signal>): FeatureGroup {
  return {
    names: Object.keys(signals).flatMap((name) =>
      ["previous", "next", "before", "later"].map((side) => `${side}.${name}`),
    ),
    isContext: true,
    prepare(seen) {
      const tracks = Object.entries(signals).map(([name, signal]) => {
        const counts = seen.profiles.map((_, step) => signal(seen, step));
        return { name, counts, total: sum(counts), before: 0 };
      });
      return (step) => {
        const values: number[] = [];
        for (const track of tracks) {
          const { name, counts, total, before } = track;
          // A proved error often comes of an earlier one, but that is no mark against working that holds.
          const looksAhead = name !== "findings" || !isSettled(seen.checks[step]);
          values.push(
            damped(step > 0 ? counts[step - 1] : 0),
            damped(looksAhead && step + 1 < counts.length ? counts[step + 1] : 0),
            damped(Math.min(before, 20)) / 2,
            damped(looksAhead ? Math.min(total - before - counts[step], 20) : 0) / 2,
          );
          track.before += counts[step];
        }
        return values;
      };
    },
  };
}

export const neighbours = neighbourGroup({
  findings: ({ checks }, step) => checks[step].findings.length,
  verified: ({ checks }, step) => checks[step].verified,
  equalsSigns: ({ profiles }, step) => profiles[step].equalsSigns,
  loose: ({ checks }, step) => sum(DOUBT_TALLIES.map((tally) => checks[step].tallies[tally])),
  failsAnswer: ({ checks }, step) => checks[step].tallies.failsAnswer,
  fitsAnswer: ({ checks }, step) => checks[step].tallies.fitsAnswer,
  newNumbers: ({ checks }, step) => checks[step].tallies.newNumbers,
  reason: ofKind("reason"),
  hedge: ofKind("hedge"),
  retreat: ofKind("retreat"),
  contrast: ofKind("contrast"),
  impasse: ofKind("impasse"),
  shortcut: ofKind("shortcut"),
});

export const moreNeighbours = neighbourGroup({
  doubts: ({ checks }, step) => doubtsOf(checks[step]),
  assertions: ({ checks }, step) => checks[step].tallies.newEquations + checks[step].tallies.assertedValues,
  conclusion: ofKind("conclusion"),
  rounding: ofKind("rounding"),
});
