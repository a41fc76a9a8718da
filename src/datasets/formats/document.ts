import type { Example, Reading } from "../types";
import { attemptOfSteps, withinLimits } from "./attempts";

/** Reads the records of a solution file, in which the problem and the steps are already found. */
export const documentReader = {
  read(value: unknown): Example {
    const { problem, steps } = value as { problem: string; steps?: string[] };
    if (!steps) return { kind: "pool", id: null, problem, attempts: [] };
    return withinLimits({ kind: "solution", id: null, problem, attempts: [attemptOfSteps(steps)] });
  },
  describe: (): Reading => ({ shape: "Solution", fields: {}, other: [], unread: [], warnings: [] }),
};
