import { count } from "../../support/words";
import { shareOf } from "../evidence/texts";
import { RowError } from "../row-error";
import { attemptOfSteps, correctnessOf, labelsUpTo, VERDICT_KEYS } from "./attempts";
import { asNumber, type Fields, isScalar, optionalBoolean } from "./fields";
import { type Format, PROBLEM_KEYS } from "./format";
import { readPrompt } from "./turns";

export const processBench: Format = {
  name: "ProcessBench",
  fields: { prompt: PROBLEM_KEYS, response: ["steps"], firstError: ["label"], correct: VERDICT_KEYS },
  matches(row) {
    const label = row.get("label");
    const isVerdict =
      typeof label === "string" && /[a-z]/i.test(label) && optionalBoolean(label) !== undefined;
    return row.has("steps") && isScalar(label) && !isVerdict;
  },
  isRefutedBy: isOtherLabel,
  read(row) {
    const steps = row.texts("steps");
    const firstError = asNumber(row.get("label"), "label");
    if (!Number.isInteger(firstError) || firstError < -1 || firstError >= steps.length) {
      throw new RowError(
        `"label" is ${firstError}, but with ${count(steps.length, "step")} it must be from -1 to ${steps.length - 1}`,
      );
    }
    const attempt = attemptOfSteps(steps, labelsUpTo(firstError, steps.length));
    return {
      kind: "solution",
      ...readPrompt(row.get(...PROBLEM_KEYS), row.keyOf(...PROBLEM_KEYS) ?? "problem"),
      attempts: [{ ...attempt, correct: correctnessOf(row) }],
    };
  },
};

/** In other files, `label` is the gold answer, a topic, a verdict of 0 or 1, or a step that is counted from 1. */
function isOtherLabel(rows: Fields[]): boolean {
  const marks = rows.map((row) => ({
    label: Number(row.optionalText("label")!.replace("−", "-")),
    steps: [row.get("steps")].flat(),
  }));
  const share = (test: (mark: (typeof marks)[number]) => boolean): number => shareOf(marks, test);
  const isFromOne =
    share(({ label }) => label === 0) === 0 && share(({ label, steps }) => label === steps.length) > 0;
  return (
    share(({ label, steps }) => Number.isNaN(label) || Array.isArray(steps[0])) > 0.25 ||
    (rows.length > 1 && (isFromOne || share(({ label, steps }) => label > steps.length) > 0.5)) ||
    (rows.length >= 30 && share(({ label }) => label === 0 || label === 1) === 1)
  );
}
