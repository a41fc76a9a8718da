import { correctnessOf, type Evidence } from "../samples/correctness";
import { Sample } from "../samples/sample";
import type { StepScores } from "../scoring/types";
import { excerptOfMath } from "../solution/excerpt";
import { detached } from "../support/words";
import type { Draw } from "./curve";
import type { Candidate } from "./pools";
import { byScore } from "./ranking";
import type { RankedCandidate, RankedProblem } from "./types";

export const EXCERPT_LENGTH = 120;

/** One problem's samples. Of each it keeps the answer and the score, and more only of those that will be shown. */
export class RankedPool {
  readonly samples: Draw[] = [];
  private readonly shown: RankedCandidate[] = [];
  /** Those that came without the gold answer, which another row of the pool may bring. */
  private readonly ungraded: { draws: Draw[]; evidence: Evidence }[] = [];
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
    const facts = new Sample(example, row, attempt);
    const { text, correct: verdict } = facts.attempt;
    const { goldAnswer } = example;
    this.problem.gold ||= goldAnswer ? detached(goldAnswer) : null;
    const [answer, correct] = [facts.answer && detached(facts.answer), facts.correct];
    const brief = { answer, correct, score };
    const isBest = this.shown.length === 0 || byScore(brief, this.shown[0]) < 0;
    const shown =
      this.showsAll || isBest
        ? { row, attempt: facts.place, excerpt: excerptOfMath(text, EXCERPT_LENGTH), ...brief, stepScores }
        : undefined;
    if (shown) this.shown[this.showsAll ? this.shown.length : 0] = shown;
    const sample = this.showsAll ? shown! : brief;
    this.samples.push(sample);
    if (goldAnswer) return;
    // The text is not kept, since a file without gold answers would then be held whole.
    const solution = { problem: "", steps: facts.empty ? [] : ["…"] };
    const evidence = { solution, answer, verdict, truncated: facts.truncated };
    this.ungraded.push({ draws: shown && shown !== sample ? [sample, shown] : [sample], evidence });
  }

  /** How many samples are graded against the gold answer of another row. */
  get borrowed(): number {
    return this.problem.gold ? this.ungraded.length : 0;
  }

  finish(): RankedProblem {
    const { gold } = this.problem;
    for (const { draws, evidence } of gold ? this.ungraded : []) {
      const { correct } = correctnessOf({ ...evidence, gold });
      for (const draw of draws) draw.correct = correct;
    }
    this.samples.sort(byScore);
    return { ...this.problem, candidates: this.shown.sort(byScore) };
  }
}
