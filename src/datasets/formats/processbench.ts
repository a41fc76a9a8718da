import { count } from "../../support/words";
import { shareOf } from "../evidence/texts";
import { RowError } from "../row-error";
import { attemptOfSteps, correctnessOf, labelsUpTo, VERDICT_KEYS } from "./attempts";
import { asNumber, isScalar, optionalBoolean } from "./fields";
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
  // `label` may be the gold answer, or a topic.
  isRefutedBy: (rows) =>
    shareOf(rows, (row) => !/^[-−]?\d+(?:\.0)?$/.test(row.optionalText("label")!.trim())) > 0.5 ||
    shareOf(rows, (row) => Array.isArray([row.get("steps")].flat()[0])) > 0.5,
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
