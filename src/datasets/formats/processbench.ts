import { count } from "../../support/words";
import { RowError } from "../row-error";
import { attemptOfSteps, correctnessOf, labelsUpTo } from "./attempts";
import { asNumber, isScalar, optionalBoolean } from "./fields";
import { type Format, PROBLEM_KEYS } from "./format";

export const processBench: Format = {
  name: "ProcessBench",
  matches(row) {
    const label = row.get("label");
    const isVerdict =
      typeof label === "string" && /[a-z]/i.test(label) && optionalBoolean(label) !== undefined;
    return row.has("steps") && isScalar(label) && !isVerdict;
  },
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
      problem: row.text(...PROBLEM_KEYS),
      attempts: [{ ...attempt, correct: correctnessOf(row) }],
    };
  },
};
