import { type Format, PROBLEM_KEYS } from "./format";
import { CONVERSATION_KEYS, readPrompt } from "./turns";

/** Problems that are yet to be solved: a pool with no samples. */
export const problems: Format = {
  name: "Problems",
  matches: (row) => row.keyOf(...PROBLEM_KEYS, ...CONVERSATION_KEYS) !== undefined,
  read(row, { mapping }) {
    const name = mapping?.prompt ?? row.keyOf(...PROBLEM_KEYS, ...CONVERSATION_KEYS) ?? "problem";
    const asked = readPrompt(row.at(name), name);
    return { kind: "pool", problem: asked.problem, attempts: [] };
  },
};
