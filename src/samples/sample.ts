import { hasFailed } from "../agents/failure";
import type { StepCheck } from "../checks/types";
import type { Attempt, Example } from "../datasets/types";
import { solutionOf } from "../solution/problem";
import type { Solution } from "../solution/types";
import { sum } from "../support/numbers";
import { type Outline, outlineOf } from "../trace/outline";
import type { Trace } from "../trace/types";
import { type Correctness, correctnessOf, isEmpty } from "./correctness";
import { checksOf, isUncorrected } from "./examine";
import { isGarbled, mixesScripts } from "./garbled";
import { statedTruncation } from "./stop-reason";

/** With fewer words and no calculation, a reply only states its answer. */
const REASONING_WORDS = 16;

/** One response to one problem. Every command and view takes its facts from here, and each is derived on first use. */
export class Sample {
  private ownSolution?: Solution;
  private ownOutline?: Outline;
  private ownCorrectness?: Correctness;
  private ownChecks?: StepCheck[];

  /** `index` is its place in `example.attempts`. */
  constructor(
    readonly example: Example,
    readonly row: number,
    readonly index: number,
  ) {}

  static allOf(example: Example, row: number): Sample[] {
    // A problem without samples can still be filtered by its own columns.
    if (example.attempts.length === 0) example = { ...example, attempts: [{ text: "", steps: [] }] };
    return example.attempts.map((_, index) => new Sample(example, row, index));
  }

  get attempt(): Attempt {
    return this.example.attempts[this.index];
  }

  /** Its place in the row of the file, which a filter may have left other samples out of. */
  get place(): number {
    return this.attempt.place ?? this.index;
  }

  get solution(): Solution {
    return (this.ownSolution ??= solutionOf(this.example, this.attempt.steps));
  }

  get answer(): string | null {
    return this.outline.answer;
  }

  get trace(): Trace | undefined {
    return this.outline.trace;
  }

  get correct(): boolean | null {
    return this.correctness.correct;
  }

  get correctSource(): Correctness["source"] {
    return this.correctness.source;
  }

  get empty(): boolean {
    return isEmpty(this.solution);
  }

  get truncated(): boolean {
    return this.outline.truncated;
  }

  get loop(): boolean {
    return (this.trace?.loops.length ?? 0) > 0;
  }

  get answerOnly(): boolean {
    const { text } = this.attempt;
    if (this.answer === null || this.solution.run || text.length > 2000) return false;
    const words = text.match(/\p{sc=Han}|\p{L}{2,}/gu)?.length ?? 0;
    return words < REASONING_WORDS && !/[\d)}a-z]\s*[-+*/×÷·^].*=/.test(text);
  }

  get garbled(): boolean {
    return isGarbled(this.attempt.text, this.example.problem);
  }

  get mixedScript(): boolean {
    const { problem, conversation = [] } = this.example;
    return mixesScripts(this.attempt.text, problem + conversation.map(({ content }) => content).join(""));
  }

  /** The exact checks take far longer than any other fact. */
  get checks(): StepCheck[] {
    return (this.ownChecks ??= checksOf(this.solution));
  }

  /** Takes what `checkSolution` gave on another thread. */
  useChecks(checks: StepCheck[]): void {
    this.ownChecks = checksOf(this.solution, checks);
  }

  /** The findings that the writer does not go on to correct. */
  get errors(): number {
    return sum(this.checks.map(({ findings }) => findings.filter(isUncorrected).length));
  }

  get toolCalls(): number {
    return sum(this.solution.run?.moves.map(({ calls }) => calls.length) ?? []);
  }

  get failedCalls(): number {
    return sum(this.solution.run?.moves.map(({ evidence }) => evidence.filter(hasFailed).length) ?? []);
  }

  /** Beside a gold answer, the file's verdict is what a trainer's grader gave, and so stands for a missing reward. */
  get reward(): number | null {
    const { reward, correct } = this.attempt;
    return reward ?? (this.example.goldAnswer && correct !== undefined ? Number(correct) : null);
  }

  /** What the file says of its end: true if it ran out of tokens, false if it finished. */
  get statedTruncation(): boolean | undefined {
    return statedTruncation(this.example, this.index);
  }

  get outline(): Outline {
    return (this.ownOutline ??= outlineOf(this.solution, {
      text: this.attempt.text,
      isCutOff: this.statedTruncation,
    }));
  }

  private get correctness(): Correctness {
    return (this.ownCorrectness ??= correctnessOf({
      solution: this.solution,
      answer: this.answer,
      gold: this.example.goldAnswer,
      verdict: this.attempt.correct,
      truncated: this.truncated,
    }));
  }
}
