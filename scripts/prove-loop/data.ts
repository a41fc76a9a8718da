import { writeFileSync } from "node:fs";
import { LabelLog } from "../../src/labels/log";
import type { Solution } from "../../src/solution/types";
import { seededRandom } from "../../src/support/random";

// A task that a two-layer model can learn in seconds: a step is wrong exactly when it guesses.

const SOLUTIONS = 120;
const PAIRS = 60;

function writeRows(path: string, rows: object[]): void {
  writeFileSync(path, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
}

function step(a: number, b: number, isWrong: boolean): string {
  return isWrong ? `I guess ${a} + ${b} = ${a + b + 1}, roughly` : `Add ${a} + ${b} = ${a + b}, exactly`;
}

/** Writes unlabelled solutions, then labels them in a label log, up to the first error. */
export async function writeLabelledSolutions(path: string): Promise<void> {
  const random = seededRandom(1);
  const firstErrors = Array.from({ length: SOLUTIONS }, () => Math.floor(random() * 5));
  const solutions = firstErrors.map((firstError, at): Solution => ({
    problem: `Start at ${at} and add 1, 2 and 3.`,
    steps: [0, 1, 3].map((sum, index) => step(at + sum, index + 1, index === firstError)),
  }));
  writeRows(path, solutions);
  const log = await LabelLog.open(path);
  for (const [at, solution] of solutions.entries()) {
    const labelled = [...solution.steps.keys()].slice(0, firstErrors[at] + 1);
    const changes = labelled.map((index) => ({
      step: index,
      label: index === firstErrors[at] ? (-1 as const) : (1 as const),
    }));
    await log.labelSteps(solution, changes, { labeller: "prove-loop", origin: "imported" });
  }
}

export function writePairs(path: string): void {
  const pairOf = (at: number): object => ({
    prompt: `What is ${at} + 7?`,
    chosen: step(at, 7, false),
    rejected: step(at, 7, true),
  });
  writeRows(
    path,
    Array.from({ length: PAIRS }, (_, at) => pairOf(at)),
  );
}

/** Stands in for a teacher: right on two problems in three, and on all once it is told the verdict. */
export function teacherReply(prompt: string): string {
  const isAFirst = prompt.indexOf("exactly") < prompt.indexOf("roughly");
  const errs = Number(/What is (\d+)/.exec(prompt)![1]) % 3 === 0 && !prompt.includes("In truth");
  return `<eval>One of them guesses.</eval>\n<answer>[[${isAFirst !== errs ? "A" : "B"}]]</answer>`;
}
