import { labelsOf } from "../datasets/export/exporter";
import type { Graded } from "../datasets/export/types";
import type { Example } from "../datasets/types";
import { Sample } from "../samples/sample";

/** The example with each sample's `correct` as all of Misstep has it, in place of the file's verdict. */
export function withGrades(example: Example, which: Graded): Example {
  if (!example.goldAnswer || example.isComparison) return example;
  const attempts = Sample.allOf(example, 0).map((sample) => {
    const { attempt } = sample;
    const isGraded = which === "all" || sample.empty || labelsOf(attempt).includes(null);
    return isGraded ? { ...attempt, correct: sample.correct ?? undefined } : attempt;
  });
  return { ...example, attempts };
}
