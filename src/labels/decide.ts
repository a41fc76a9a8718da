import { normalText, problemKey } from "../solution/problem";
import type { Problem, Solution } from "../solution/types";
import type { PreferenceEntry } from "./entries";
import type { LabelLog } from "./log";
import { isByPerson, prevailing } from "./opinions";
import type { Authored, CountedLabel, FileLabels, StepOpinion } from "./types";

// Which label counts is decided here and nowhere else: for the view, filters, exports, training and evaluation.

export interface LabelRule {
  /** Whose label counts where people differ. Failing that person's, the latest does. */
  labeller?: string;
  /** Only labels that a person gave or accepted in Misstep: none from models, and none from the file. */
  personOnly?: boolean;
}

/** A step, a pair or a flag on which people said different things. */
export interface Conflict {
  key: string;
  people: string[];
  /** Whose word counts. */
  winner?: string;
}

export interface Decision<T> {
  counted: T | null;
  conflict?: Conflict;
}

export interface StepDecision extends Decision<CountedLabel> {
  correction?: string;
  /** The file was overruled at an earlier step, so nothing that it says of this one counts. */
  isFileSetAside: boolean;
}

const FILE = "file";

const sourceOf = (label: CountedLabel): string =>
  label.origin === FILE ? FILE : `${isByPerson(label) ? "person" : "model"} ${label.labeller}`;

const isWrong = ({ label, probability }: CountedLabel): boolean =>
  label === null ? probability! < 0.5 : label === -1;

/**
 * A person's label counts over the file's, and the file's over a model's. Whoever called a step good that counts as
 * wrong has missed an error, and their later labels are set aside: joined on, they would make a sequence that
 * nobody gave.
 */
export function decideSteps(
  log: LabelLog,
  solution: Solution,
  file: FileLabels,
  { labeller, personOnly }: LabelRule,
): StepDecision[] {
  const path = log.steps.pathOf(solution);
  const isTrajectory = Boolean(solution.run ?? solution.results);
  const setAside = new Set<string>();
  const labelledSoFar = new Map<string, number>();
  const stands = (label: CountedLabel): boolean => !setAside.has(sourceOf(label));

  return solution.steps.map((_, step) => {
    const inFile = personOnly ? undefined : fileLabel(file, step);
    const isFileSetAside = setAside.has(FILE);
    const opinions = (path[step]?.opinions ?? []).filter((opinion) => !personOnly || isByPerson(opinion));
    const logged = opinions.filter(({ label, probability }) => (label ?? probability) != null);
    const best = prevailing(logged.filter(stands), labeller);
    const counted = (inFile && !isFileSetAside && !(best && isByPerson(best)) ? inFile : best) ?? null;
    const correction = correctionOf(opinions.filter(stands), counted, labeller);

    const given = inFile ? [...logged, inFile] : logged;
    // A trajectory's steps are labelled one by one, so a single changed label says nothing about the rest.
    const isVerdict =
      counted?.label === -1 && (!isTrajectory || (labelledSoFar.get(sourceOf(counted)) ?? 0) === step);
    for (const other of given) {
      labelledSoFar.set(sourceOf(other), (labelledSoFar.get(sourceOf(other)) ?? 0) + 1);
      // Rollouts measured each step by itself.
      if (isVerdict && !isWrong(other) && !other.rollouts) setAside.add(sourceOf(other));
    }
    const conflict = conflictAt(path[step]?.key, logged, best, ({ label }) => label);
    return { counted, correction, isFileSetAside, conflict };
  });
}

/** `key` is a `pairKey`. */
export function decidePair(
  log: LabelLog,
  key: string,
  { labeller, personOnly }: LabelRule,
): Decision<PreferenceEntry & Authored> {
  const given = (log.preferences.get(key) ?? []).filter(
    (opinion) => opinion.verdict && (!personOnly || isByPerson(opinion)),
  );
  const best = prevailing(given, labeller);
  return { counted: best ?? null, conflict: conflictAt(key, given, best, ({ verdict }) => verdict) };
}

/** The verdicts from reading this response side by side with others, each with how it went for this one. */
export function decideComparisons(
  log: LabelLog,
  asked: Problem,
  response: string,
  rule: LabelRule,
): (Decision<Authored> & { outcome: "won" | "lost" | "tied" })[] {
  const keys = log.pairsOfProblem.size > 0 && log.pairsOfProblem.get(problemKey(asked));
  if (!keys) return [];
  const own = normalText(response);
  return [...keys].flatMap((key) => {
    const { counted, conflict } = decidePair(log, key, rule);
    const side = counted?.responses.map(normalText).indexOf(own) ?? -1;
    if (!counted || side < 0) return [];
    const outcome = counted.verdict === "tie" ? "tied" : counted.verdict === "AB"[side] ? "won" : "lost";
    return { counted, conflict, outcome };
  });
}

/** Whether the problem is flagged as bad. */
export function decideFlag(log: LabelLog, asked: Problem, { labeller }: LabelRule): Decision<Authored> {
  if (log.flags.size === 0) return { counted: null };
  const key = problemKey(asked);
  const given = (log.flags.get(key) ?? []).filter(({ flagged }) => flagged !== null);
  const best = prevailing(given, labeller);
  return {
    counted: best?.flagged ? best : null,
    conflict: conflictAt(key, given, best, ({ flagged }) => flagged),
  };
}

function conflictAt<T extends Authored>(
  key: string,
  opinions: T[],
  best: T | undefined,
  valueOf: (opinion: T) => unknown,
): Conflict | undefined {
  if (opinions.length < 2) return undefined;
  const people = opinions.filter((opinion) => isByPerson(opinion) && valueOf(opinion) !== null);
  if (new Set(people.map(valueOf)).size < 2) return undefined;
  return { key, people: people.map(({ labeller }) => labeller), winner: best?.labeller };
}

function fileLabel({ labels, softLabels, rollouts }: FileLabels, step: number): CountedLabel | undefined {
  const [label, probability] = [labels?.[step] ?? null, softLabels?.[step] ?? undefined];
  if (label === null && probability === undefined) return undefined;
  return { origin: FILE, label, probability, rollouts: rollouts?.[step] ?? undefined };
}

/** A correction goes with its writer's label, so it is dropped where that label is overruled. */
function correctionOf(
  opinions: StepOpinion[],
  counted: CountedLabel | null,
  labeller: string | undefined,
): string | undefined {
  const fitting = opinions.filter(
    ({ correction, label }) => correction && (label === null || label === counted?.label),
  );
  return prevailing(fitting, labeller)?.correction;
}
