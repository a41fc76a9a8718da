import { firstErrorOf } from "../datasets/formats/attempts";
import type { Attempt, Example } from "../datasets/types";
import { imagePlaceOf, questionOf, sidesOf } from "../judge/subjects";
import type { ExplainSubject, Question } from "../judge/types";
import { labelledExamples, type LabelledReadOptions } from "../labels/labelled-examples";
import type { Job } from "../support/job";
import type { Evaluation, RowPlace } from "./types";

export interface GoldSolution extends RowPlace, ExplainSubject {
  attempt: number;
  /** Whether each step is right; a neutral step is. */
  right: (boolean | null)[];
  /** −1 for none; undefined where gaps in the labels leave it open. */
  firstError: number | undefined;
}

export interface GoldPreference extends RowPlace, Question, Pick<Example, "domain" | "subset"> {
  chosen: Attempt[];
  rejected: Attempt[];
}

export interface Gold extends Pick<Evaluation, "unlabelled" | "failures"> {
  solutions: GoldSolution[];
  preferences: GoldPreference[];
}

/** What the files and their label logs say is right. What a model labelled is not gold. */
export async function readGold(
  files: string[],
  options: { read?: LabelledReadOptions; imageRoot?: string },
  job: Job,
): Promise<Gold> {
  const gold: Gold = { solutions: [], preferences: [], unlabelled: 0, failures: [] };
  for (const file of files) {
    const imagePlace = imagePlaceOf(file, options.imageRoot);
    for await (const entry of labelledExamples(file, options.read ?? {}, job)) {
      job.onProgress?.({ message: "Reading rows", done: entry.row + 1, total: null });
      if ("error" in entry) gold.failures.push({ file, ...entry });
      else
        addExample(gold, entry.example, { file, row: entry.row, ...questionOf(entry.example, imagePlace) });
    }
  }
  return gold;
}

function addExample(gold: Gold, example: Example, question: RowPlace & Question): void {
  if (example.finishReason === "bad_problem") return void gold.unlabelled++;
  const solutions = example.attempts.flatMap(({ steps, labels = [], origins }, attempt): GoldSolution[] => {
    const own = steps.map((_, step) => (origins?.[step] === "model" ? null : (labels[step] ?? null)));
    const right = own.map((label) => (label === null ? null : label !== -1));
    return own.some((label) => label !== null)
      ? [{ ...question, attempt, steps, right, firstError: firstErrorOf(own) }]
      : [];
  });
  gold.solutions.push(...solutions);
  const sides = sidesOf(example);
  if (sides.chosen.length > 0 && example.preferenceOrigin !== "model") {
    gold.preferences.push({ ...question, ...sides, domain: example.domain, subset: example.subset });
  } else if (solutions.length === 0) gold.unlabelled++;
}
