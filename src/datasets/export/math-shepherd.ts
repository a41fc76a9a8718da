import { STEP_TAG } from "../formats/math-shepherd";
import { eachAttempt, type Exporter, unbrokenVerdicts } from "./exporter";

export const mathShepherd: Exporter = {
  columns: { input: "string", label: "string", task: "string" },
  rows: eachAttempt((attempt, { problem, subset, domain }, context) => {
    const verdicts = unbrokenVerdicts(attempt, context);
    if (verdicts.length === 0) return [];
    const steps = verdicts.map((_, at) => {
      const marker = `Step ${at + 1}:`;
      return attempt.steps[at].startsWith(marker) ? attempt.steps[at] : `${marker} ${attempt.steps[at]}`;
    });
    const tagged = (tag: (step: number) => string): string =>
      `${problem} ${steps.map((step, at) => `${step} ${tag(at)}`).join("\n")}`;
    const values = {
      input: tagged(() => STEP_TAG),
      label: tagged((at) => (verdicts[at] ? "+" : "-")),
      task: subset ?? domain ?? "",
    };
    return [{ values, isWrong: verdicts.includes(false) }];
  }),
};
