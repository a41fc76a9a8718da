import { Column } from "../support/column";
import { Calibration } from "./calibration";
import type { GoldSolution } from "./gold";
import { MissList } from "./miss-list";
import type { Flagging, StepCalls } from "./step-calls";
import { ThresholdSweep } from "./sweep";
import type { StepCounts } from "./types";

// What is left of the solutions once they have been rated: a few numbers each, so that a gigabyte fits in memory.

export const KIND = { open: 0, flawed: 1, clean: 2 } as const;

/** A run of solutions, such as those of one file. */
export interface Part {
  from: number;
  to: number;
}

export class GoldTable {
  readonly groups = new Column(Uint32Array);
  /** As in KIND. */
  readonly kinds = new Column(Uint8Array);
  readonly labelled = new Column(Uint32Array);
  readonly files: (Part & { file: string; counts: StepCounts })[] = [];

  get size(): number {
    return this.kinds.length;
  }

  add({ file, group, right, firstError }: GoldSolution): void {
    if (this.files.at(-1)?.file !== file) {
      const counts = { solutions: 0, flawed: 0, clean: 0, steps: 0, wrongSteps: 0 };
      this.files.push({ file, from: this.size, to: this.size, counts });
    }
    const own = this.files.at(-1)!;
    const kind = firstError === undefined ? "open" : firstError < 0 ? "clean" : "flawed";
    const labelled = right.filter((isRight) => isRight !== null).length;
    this.groups.push(group);
    this.kinds.push(KIND[kind]);
    this.labelled.push(labelled);
    own.to++;
    own.counts.solutions++;
    if (kind !== "open") own.counts[kind]++;
    own.counts.steps += labelled;
    own.counts.wrongSteps += right.filter((isRight) => isRight === false).length;
  }
}

/** One model's calls, held against the gold labels. */
export class CallTable {
  /** For each solution: whether its first error, or the lack of one, was named; and the steps called rightly. */
  readonly named = new Column(Uint8Array);
  readonly hits = new Column(Uint32Array);
  /** The labelled steps that have a score. Those of a solution end where `stepEnds` says. */
  readonly scores = new Column(Float64Array);
  readonly areRight = new Column(Uint8Array);
  readonly stepEnds = new Column(Uint32Array);
  readonly calibration = new Calibration();
  readonly sweep?: ThresholdSweep;
  readonly misses = new MissList();
  unanswered = 0;

  constructor(flagging?: Flagging) {
    this.sweep = flagging && new ThresholdSweep(flagging);
  }

  /** `excerpt` is asked for only where the solution is to be listed as a miss. */
  add(gold: GoldSolution, { predicted, calls, scores }: StepCalls, excerpt?: () => string): void {
    const { file, row, attempt, right, firstError } = gold;
    this.named.push(Number(firstError === predicted));
    this.hits.push(right.filter((isRight, step) => isRight !== null && calls[step] === isRight).length);
    for (const [step, score] of scores.entries()) {
      if (score === null || right[step] === null) continue;
      this.scores.push(score);
      this.areRight.push(Number(right[step]));
      this.calibration.add(score, right[step]);
    }
    this.stepEnds.push(this.scores.length);
    this.sweep?.add(gold, scores);
    if (predicted === null) this.unanswered++;
    if (excerpt && firstError !== undefined && firstError !== predicted)
      this.misses.add({ file, row, attempt, excerpt: excerpt(), gold: firstError, predicted });
  }
}
