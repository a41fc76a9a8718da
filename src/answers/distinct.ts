import { answerBucket } from "./bucket";
import { answersEqual } from "./compare/equal";

/** Where equal answers cannot be told by a key, each new one is compared with no more than this many earlier ones. */
const MOST_COMPARED = 64;

/** Numbers the distinct answers of one problem from 0, so that equal ones get the same number. */
export class DistinctAnswers {
  size = 0;
  private readonly byText = new Map<string, number>();
  private readonly buckets = new Map<string, string[]>();
  private readonly first: string[] = [];

  numberOf(answer: string): number {
    let number = this.byText.get(answer);
    if (number === undefined) this.byText.set(answer, (number = this.match(answer)));
    return number;
  }

  private match(answer: string): number {
    const key = answerBucket(answer);
    const bucket = this.buckets.get(key) ?? this.buckets.set(key, []).get(key)!;
    const isEqual = (other: string): boolean => answersEqual(other, answer);
    // Equal answers in unlike forms, as 50% and 0.5 are, may fall in two buckets. The earliest are the commonest.
    const equal =
      bucket.find(isEqual) ?? this.first.slice(0, this.size < MOST_COMPARED ? undefined : 4).find(isEqual);
    if (equal !== undefined) return this.byText.get(equal)!;
    if (bucket.length < MOST_COMPARED) bucket.push(answer);
    if (this.first.length < MOST_COMPARED) this.first.push(answer);
    return this.size++;
  }
}

/** Samples whose answers are equal, the commonest first. Those without an answer come last. */
export function byAnswer<T extends { answer: string | null }>(samples: T[]): T[][] {
  const distinct = new DistinctAnswers();
  const sets: T[][] = [];
  const unanswered: T[] = [];
  for (const sample of samples)
    (sample.answer === null ? unanswered : (sets[distinct.numberOf(sample.answer)] ??= [])).push(sample);
  sets.sort((a, b) => b.length - a.length);
  return unanswered.length > 0 ? [...sets, unanswered] : sets;
}
