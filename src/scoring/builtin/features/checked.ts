import { TALLIES } from "../../../checks/types";
import { damped, forEach, group, type Seen } from "./feature";

type Check = Seen["checks"][number];

export const DOUBT_TALLIES = [
  "looseRewrites",
  "doubtfulRewrites",
  "looseEquations",
  "looseValues",
  "looseSubstitutions",
  "excused",
] as const;
const UNCHECKED_TALLIES = [
  ...DOUBT_TALLIES,
  "newEquations",
  "assertedValues",
  "redefinitions",
  "newNumbers",
] as const;
const HINT_KINDS = ["new-number", "unused-given", "repeat", "answer"];

export const doubtsOf = ({ hints }: Check): number => hints.filter(({ doubt }) => doubt).length;

/** Its calculations hold, and the checks left nothing in it unaccounted for. */
export function isSettled(check: Check): boolean {
  const { findings, verified, tallies } = check;
  return (
    verified > 0 &&
    findings.length + doubtsOf(check) === 0 &&
    UNCHECKED_TALLIES.every((tally) => tallies[tally] === 0)
  );
}

const ofStep =
  ({ checks }: Seen) =>
  (step: number): Check =>
    checks[step];

export const checked = group("checks", false, ofStep, {
  verifiedShare: ({ verified, tallies }) => verified / (tallies.formulas + tallies.unreadFormulas + 1),
  settled: isSettled,
  finding: ({ findings }) => (findings.length > 0 ? 3 : 0),
  findings: ({ findings }) => findings.length > 1,
  verified: ({ verified }) => damped(verified),
  anyVerified: ({ verified }) => verified > 0,
  ...forEach(
    HINT_KINDS,
    (kind) =>
      ({ hints }: Check) =>
        hints.some((hint) => hint.kind === kind),
  ),
  ...forEach(
    TALLIES,
    (tally) =>
      ({ tallies }: Check) =>
        damped(tallies[tally]),
  ),
});

export const doubted = group("doubts", false, ofStep, {
  any: (check) => (doubtsOf(check) > 0 ? 2 : 0),
  ofArithmetic: ({ hints }) => hints.some(({ doubt, kind }) => doubt && kind === "arithmetic"),
});
