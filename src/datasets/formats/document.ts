import type { Problem } from "../../solution/types";
import type { Example, Reading } from "../types";
import { attemptOfSteps, withinLimits } from "./attempts";

/** Reads the records of a solution file, in which the problem and the steps are already found. */
export const documentReader = {
  read(value: unknown): Example {
    const { steps, ...asked } = value as Problem & { steps?: string[] };
    if (!steps) return { kind: "pool", id: null, ...asked, attempts: [] };
    return withinLimits({ kind: "solution", id: null, ...asked, attempts: [attemptOfSteps(steps)] });
  },
  describe: (): Reading => ({ shape: "Solution", fields: {}, other: [], unread: [], warnings: [] }),
};
