import { gradeAnswer } from "../checks/grade";
import type { StepScores } from "../scoring/cached-scorer";
import { extractAnswer } from "../solution/answer";
import { solutionOf } from "../solution/problem";
import { excerptOfMath } from "../solution/excerpt";
import { detached } from "../support/words";
import type { Sample } from "./curve";
import type { Candidate } from "./pools";
import { byScore } from "./ranking";
import type { RankedCandidate, RankedProblem } from "./types";

export const EXCERPT_LENGTH = 120;

/** One problem's samples. Of each it keeps the answer and the score, and more only of those that will be shown. */
export class RankedPool {
  readonly samples: Sample[] = [];
  private readonly shown: RankedCandidate[] = [];
  /** Those that came without the gold answer, which another row of the pool may bring. */
  private readonly ungraded: Sample[] = [];
  private readonly problem: Omit<RankedProblem, "candidates">;

  /** Unless it `showsAll`, it shows the start of the problem and the best sample. */
  constructor(
    { row, example: { id, problem } }: Candidate,
    private readonly showsAll: boolean,
  ) {
    this.problem = {
      row,
      id,
      problem: showsAll ? problem : excerptOfMath(problem, EXCERPT_LENGTH),
      gold: null,
    };
  }

  add({ row, attempt, example }: Candidate, stepScores: StepScores, score: number | null): void {
    const { text, steps, correct: verdict = null } = example.attempts[attempt];
    this.problem.gold ||= example.goldAnswer ? detached(example.goldAnswer) : null;
    const found = extractAnswer(text, example.problem)?.text;
    const answer = found === undefined ? null : detached(found);
    const { goldAnswer } = example;
    const correct = goldAnswer
      ? answer !== null && (gradeAnswer(answer, goldAnswer, solutionOf(example, steps)) ?? verdict ?? false)
      : verdict;
    const brief = { answer, correct, score };
    const isBest = this.shown.length === 0 || byScore(brief, this.shown[0]) < 0;
    const shown =
      this.showsAll || isBest
        ? { row, attempt, excerpt: excerptOfMath(text, EXCERPT_LENGTH), ...brief, stepScores }
        : undefined;
    if (shown) this.shown[this.showsAll ? this.shown.length : 0] = shown;
    const sample = this.showsAll ? shown! : brief;
    this.samples.push(sample);
    if (!goldAnswer) this.ungraded.push(sample, ...(shown && shown !== sample ? [shown] : []));
  }

  finish(): RankedProblem {
    const { gold } = this.problem;
    const grades = new Map<string | null, boolean | null>([[null, false]]);
    for (const sample of gold ? this.ungraded : []) {
      if (!grades.has(sample.answer)) grades.set(sample.answer, gradeAnswer(sample.answer!, gold!));
      sample.correct = grades.get(sample.answer) ?? sample.correct ?? false;
    }
    this.samples.sort(byScore);
    return { ...this.problem, candidates: this.shown.sort(byScore) };
  }
}
