import { parseSolution, solutionOf } from "../../solution/parse";
import { RowError } from "../row-error";
import { attemptOfSteps, attemptOfText, correctnessOf } from "./attempts";
import { asNumber } from "./fields";
import type { Format } from "./format";

/** A whole solution inside `input`, with a verdict on its answer. */
export const dreamPrmMeta: Format = {
  name: "DreamPRM meta",
  fields: { prompt: ["input"], response: ["input"], correct: ["true_false"] },
  matches: (row) => row.has("input", "true_false"),
  read(row, { splitBy }) {
    const { problem, steps } = solutionOf(parseSolution(row.text("input"), splitBy));
    return {
      kind: "solution",
      problem,
      attempts: [{ ...attemptOfSteps(steps), correct: correctnessOf(row) }],
    };
  },
};

/** The steps so far in `add`, and how often they led to the right answer. */
export const dreamPrmTraining: Format = {
  name: "DreamPRM",
  fields: { prompt: ["input"], response: ["add"], labels: ["accuracy"] },
  matches: (row) => row.has("add", "accuracy"),
  read(row, options) {
    const attempt = attemptOfText(row.text("add"), options);
    const accuracy = asNumber(row.get("accuracy"), "accuracy");
    if (accuracy < 0 || accuracy > 1)
      throw new RowError(`"accuracy" is ${accuracy}, but must be from 0 to 1`);
    const atLastStep = (value: number): (number | null)[] =>
      attempt.steps.map((_, at, all) => (at === all.length - 1 ? value : null));
    const rollouts = row.has("times") ? atLastStep(asNumber(row.get("times"), "times")) : undefined;
    return {
      kind: "solution",
      problem: row.optionalText("input") ?? "",
      attempts: [{ ...attempt, softLabels: atLastStep(accuracy), rollouts }],
    };
  },
};
