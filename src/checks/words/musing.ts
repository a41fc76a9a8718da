import { anyOf } from "../../support/phrases";
import { MUSING } from "./english";

const MUSES = new RegExp(String.raw`(?:^|[.?] )\W*${anyOf(MUSING)}\b`, "i");
const LONG_TRACE = 40;

/** Whether a model is thinking aloud: it tries things, breaks off and starts again. */
export function thinksAloud(steps: readonly string[]): boolean {
  return steps.length >= LONG_TRACE || steps.filter((step) => MUSES.test(step.slice(0, 400))).length >= 3;
}
