import { anyOf } from "../../support/phrases";
import { MUSING } from "./english";

const MUSES = new RegExp(String.raw`(?:^|[.?] )\W*${anyOf(MUSING)}\b`, "i");
const LONG_TRACE = 40;

export const musesAloud = (steps: readonly string[]): boolean =>
  steps.filter((step) => MUSES.test(step.slice(0, 400))).length >= 3;

/** Whether a model is thinking aloud: it tries things, breaks off and starts again. */
export const thinksAloud = (steps: readonly string[]): boolean => steps.length >= LONG_TRACE || musesAloud(steps);
