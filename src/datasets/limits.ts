// All far above real use: a long reasoning trace is about 150,000 characters in 2,000 steps.

export const MAX_ROW_BYTES = 32 * 2 ** 20;
export { MAX_NESTING } from "../support/shallow-json";
export const MAX_STEPS = 20_000;
