import { firstErrorOf } from "../../datasets/formats/attempts";
import type { Attempt, Example } from "../../datasets/types";
import type { LabelLog } from "../../labels/log";
import { isByPerson, prevailing } from "../../labels/opinions";
import type { StepOpinion } from "../../labels/types";
import { solutionOf } from "../../solution/problem";
import { Column } from "../../support/column";

/** How a person's review of a judge's labels stands, in rows. */
export interface ReviewTally {
  judged: number;
  /** Rows that a person has labelled too, and those in which both name the same first error, or none. */
  reviewed: number;
  agreed: number;
}

/** What else is known of a row: the rater's first error (−1 for none), a proved slip, and its answer. */
export interface OtherViews {
  firstError: number;
  hasFinding: boolean;
  answerCorrect: boolean | null;
}

const STANDING = { unjudged: 0, unchallenged: 1, challenged: 2, agreed: 3, overruled: 4 } as const;
type Standing = (typeof STANDING)[keyof typeof STANDING];
const SEVERAL_ATTEMPTS = -2;

/** Labels from rollouts are a model's too, but come with a count. */
const isJudges = ({ origin, rollouts, label }: StepOpinion): boolean =>
  origin === "model" && !rollouts && label !== null;

/** The first error by the judge that labelled last: −1 for none, undefined where no judge labelled the whole solution. */
function judgedFirstError(opinions: StepOpinion[][]): number | undefined {
  for (const judge of (opinions[0] ?? []).filter(isJudges).toSorted((a, b) => b.time.localeCompare(a.time))) {
    const labels = opinions.map(
      (all) => all.find((each) => isJudges(each) && each.labeller === judge.labeller)?.label ?? null,
    );
    const firstError = firstErrorOf(labels);
    if (firstError !== undefined) return firstError;
  }
}

function standingOf(attempt: Attempt, opinions: StepOpinion[][], judged: number, viewer: string): Standing {
  const people = opinions.map(
    (all) =>
      prevailing(
        all.filter((each) => isByPerson(each) && each.label !== null),
        viewer,
      )?.label ?? null,
  );
  const reviewed = firstErrorOf(people);
  if (reviewed !== undefined) return reviewed === judged ? STANDING.agreed : STANDING.overruled;
  const contradicts = (label: number | null, step: number): boolean =>
    label !== null && (judged < 0 || step <= judged) && label < 0 !== (step === judged);
  const isChallenged =
    people.some(contradicts) ||
    attempt.labels?.some(contradicts) ||
    (judged < 0 && attempt.correct === false);
  return isChallenged ? STANDING.challenged : STANDING.unchallenged;
}

/** For every row of an open dataset, how a judge's labels stand against everything else. */
export class JudgeReview {
  private readonly standings = new Column(Uint8Array);
  private readonly firstErrors = new Column(Int32Array);
  private readonly rowsByStanding = [0, 0, 0, 0, 0];

  constructor(
    private readonly log: LabelLog,
    private readonly viewer: string,
  ) {}

  get tally(): ReviewTally {
    const [, unchallenged, challenged, agreed, overruled] = this.rowsByStanding;
    return { judged: unchallenged + challenged + agreed + overruled, reviewed: agreed + overruled, agreed };
  }

  /** Takes rows in order, and any of them again when its labels change. */
  note(row: number, example: Example | undefined): void {
    const judgedAttempts = (example?.attempts ?? []).flatMap((attempt) => {
      const path = this.log.steps.pathOf(solutionOf(example!, attempt.steps));
      if (path.length === 0) return [];
      const opinions = attempt.steps.map((_, step) => path[step]?.opinions ?? []);
      const firstError = judgedFirstError(opinions);
      return firstError === undefined
        ? []
        : { firstError, standing: standingOf(attempt, opinions, firstError, this.viewer) };
    });
    // A pool waits for review until all of its samples have had it.
    const standing =
      [STANDING.challenged, STANDING.unchallenged, STANDING.overruled, STANDING.agreed].find((wanted) =>
        judgedAttempts.some((each) => each.standing === wanted),
      ) ?? STANDING.unjudged;
    if (row < this.standings.length) this.rowsByStanding[this.standings.get(row)]--;
    this.rowsByStanding[standing]++;
    this.standings.set(row, standing);
    this.firstErrors.set(
      row,
      example?.kind === "solution" ? (judgedAttempts[0]?.firstError ?? -1) : SEVERAL_ATTEMPTS,
    );
  }

  /** From 0, the first to look at, to 1; NaN for a row that no judge labelled. The harder the evidence against the judge, the sooner. */
  rank(row: number, others: OtherViews | undefined): number {
    const standing = this.standings.get(row);
    if (standing !== STANDING.unchallenged) return [NaN, NaN, 0, 1, 0.9][standing];
    const judged = this.firstErrors.get(row);
    if (!others || judged === SEVERAL_ATTEMPTS) return 0.8;
    if (judged < 0 && (others.hasFinding || others.answerCorrect === false)) return 0.1;
    if (judged >= 0 && others.answerCorrect && !others.hasFinding) return 0.2;
    if (judged < 0 !== others.firstError < 0) return 0.4;
    return judged === others.firstError ? 0.8 : 0.6;
  }
}
