import { firstErrorOf } from "../datasets/formats/attempts";
import type { Attempt, Example } from "../datasets/types";
import { imagePlaceOf, questionOf, sidesOf } from "../judge/subjects";
import type { ExplainSubject, Question } from "../judge/types";
import { labelledExamples, type LabelledReadOptions } from "../labels/labelled-examples";
import { problemKey, solutionOf } from "../solution/problem";
import type { LabelValue } from "../solution/types";
import { asNumberKey } from "../support/hash";
import type { Job } from "../support/job";
import { NumberIndex } from "../support/number-index";
import type { Evaluation, RowPlace } from "./types";

interface Placed extends RowPlace {
  /** Rows of one problem share this number, and are drawn together for an interval. */
  group: number;
}

export interface GoldSolution extends Placed, ExplainSubject {
  attempt: number;
  example: Example;
  labels: (LabelValue | null)[];
  /** Whether each step is right; a neutral step is. */
  right: (boolean | null)[];
  /** −1 for none; undefined where gaps in the labels leave it open. */
  firstError: number | undefined;
}

export interface GoldPreference extends Placed, Question, Pick<Example, "domain" | "subset"> {
  chosen: Attempt[];
  rejected: Attempt[];
}

/** What the files and their label logs say is right, one item at a time. What a model labelled is not gold. */
export async function* readGold(
  files: string[],
  options: { read?: LabelledReadOptions; imageRoot?: string },
  leftOut: Pick<Evaluation, "unlabelled" | "flagged" | "failures">,
  job: Job,
): AsyncIterable<GoldSolution | GoldPreference> {
  const groups = new NumberIndex();
  for (const file of files) {
    const imagePlace = imagePlaceOf(file, options.imageRoot);
    for await (const entry of labelledExamples(file, options.read ?? {}, job)) {
      if ("error" in entry) leftOut.failures.push({ file, ...entry });
      else if (entry.example.finishReason === "bad_problem")
        leftOut.flagged += Number(!entry.example.isComparison);
      else {
        const { row, example } = entry;
        const group = groups.add(asNumberKey(problemKey(example)));
        const items = goldIn(example, { file, row, group, ...questionOf(example, imagePlace) });
        const isCompared = example.isComparison || example.attempts.some(({ comparison }) => comparison);
        if (items.length === 0 && !isCompared) leftOut.unlabelled++;
        yield* items;
      }
    }
  }
}

function goldIn(example: Example, question: Placed & Question): (GoldSolution | GoldPreference)[] {
  const solutions = example.attempts.flatMap(({ steps, labels = [], origins, place }, at): GoldSolution[] => {
    const own = steps.map((_, step) => (origins?.[step] === "model" ? null : (labels[step] ?? null)));
    const right = own.map((label) => (label === null ? null : label !== -1));
    return own.some((label) => label !== null)
      ? [
          {
            ...question,
            ...solutionOf(example, steps),
            example,
            attempt: place ?? at,
            labels: own,
            right,
            firstError: firstErrorOf(own),
          },
        ]
      : [];
  });
  const sides = sidesOf(example);
  if (sides.chosen.length === 0 || example.preferenceOrigin === "model") return solutions;
  return [...solutions, { ...question, ...sides, domain: example.domain, subset: example.subset }];
}
