import { RowError } from "../row-error";
import { attemptOfSteps } from "./attempts";
import type { Format } from "./format";

export const STEP_TAG = "ки";

/** `input` ends each step with the tag, and `label` is the same text with + or - in the tag's place. */
export const mathShepherd: Format = {
  name: "Math-Shepherd",
  fields: { prompt: ["input"], response: ["input"], labels: ["label"] },
  matches: (row) => row.has("label") && Boolean(row.optionalText("input")?.trimEnd().endsWith(STEP_TAG)),
  read(row) {
    const [input, label] = [row.text("input").trimEnd(), row.text("label").trimEnd()];
    const pieces: string[] = [];
    const labels: (1 | -1)[] = [];
    let start = 0;
    // Walking both texts tells a tag from the same two letters inside a word.
    for (let at = 0, atLabel = 0; at < input.length || atLabel < label.length; at++, atLabel++) {
      if (input[at] === label[atLabel]) continue;
      if (!input.startsWith(STEP_TAG, at) || !/^[+-]$/.test(label[atLabel] ?? "")) {
        throw new RowError(`"label" does not line up with "input" at step ${labels.length + 1}`);
      }
      pieces.push(input.slice(start, at));
      labels.push(label[atLabel] === "+" ? 1 : -1);
      start = ++at + 1;
    }
    const firstStep = pieces[0]?.lastIndexOf("Step 1:") ?? -1;
    if (firstStep < 0) throw new RowError('"input" has no tagged "Step 1:"');
    const steps = [pieces[0].slice(firstStep), ...pieces.slice(1)].map((step) => step.trim());
    const problem = pieces[0].slice(0, firstStep).trim();
    return {
      kind: "solution",
      problem,
      subset: row.optionalText("task"),
      attempts: [attemptOfSteps(steps, labels)],
    };
  },
};
