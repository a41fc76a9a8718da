import type { Problem, Solution } from "../solution/types";
import { problemKey } from "../solution/problem";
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

export interface Decision<T> {
  counted: T | null;
  /** People said different things here. */
  isConflict: boolean;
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
    return { counted, correction, isFileSetAside, isConflict: peopleDiffer(logged, ({ label }) => label) };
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
  return {
    counted: prevailing(given, labeller) ?? null,
    isConflict: peopleDiffer(given, ({ verdict }) => verdict),
  };
}

/** Whether the problem is flagged as bad. */
export function decideFlag(log: LabelLog, asked: Problem, { labeller }: LabelRule): Decision<Authored> {
  const all = (log.flags.size > 0 && log.flags.get(problemKey(asked))) || [];
  const given = all.filter(({ flagged }) => flagged !== null);
  const best = prevailing(given, labeller);
  return { counted: best?.flagged ? best : null, isConflict: peopleDiffer(given, ({ flagged }) => flagged) };
}

export function peopleDiffer<T extends Authored>(opinions: T[], valueOf: (opinion: T) => unknown): boolean {
  if (opinions.length < 2) return false;
  const values = opinions.filter(isByPerson).map(valueOf);
  return new Set(values.filter((value) => value !== null)).size > 1;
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
