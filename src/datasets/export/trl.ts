import { eachAttempt, type Exporter, unbrokenVerdicts } from "./exporter";

export const trl: Exporter = {
  columns: { prompt: "string", completions: ["string"], labels: ["boolean"] },
  rows: eachAttempt((attempt, { problem }, context) => {
    const labels = unbrokenVerdicts(attempt, context);
    if (labels.length === 0) return [];
    const completions = attempt.steps.slice(0, labels.length);
    return [{ values: { prompt: problem, completions, labels }, isWrong: labels.includes(false) }];
  }),
};
