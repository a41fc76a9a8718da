import type { Example } from "../datasets/types";
import { problemKey } from "../solution/problem";
import { asNumberKey, fingerprint } from "../support/hash";
import { numberNamed } from "./named-numbers";

const STEP_FIELDS = [/^(?:global|train(?:ing)?)_?steps?$/i, /^step$/i, /^iter(?:ation)?$/i];
const STEP_IN_NAME =
  /(?:^|[\\/]|(?:step|completions|iter(?:ation)?|rollouts?|checkpoint)[-_]?)(\d+)(?:\.[a-z.]+$|[\\/])/i;

/** From a field or, in a folder, from the name of the row's file. */
export function trainingStepOf({ fields }: Example): number | null {
  const named = fields?.file === undefined ? undefined : STEP_IN_NAME.exec(String(fields.file))?.[1];
  const step = numberNamed(fields, STEP_FIELDS);
  return Number.isFinite(step) ? step : named === undefined ? null : Number(named);
}

/** Which run of a folder the row is from; null where there is only one. */
export function runNameOf({ runName }: Example): string | null {
  return runName ?? null;
}

/** Rows that share this are samples of one problem. A row that does not say what was asked shares it with none. */
export function problemId(example: Example, row: number): string {
  return example.problem.trim() || example.images ? problemKey(example) : fingerprint(`row ${row}`);
}

/** Rows that share this are one group: one problem, in one run, at one training step. */
export function groupKey(example: Example, row: number, problem = problemId(example, row)): number {
  // lm-evaluation-harness writes each reply once for each of its filters.
  const place = [runNameOf(example), trainingStepOf(example), example.fields?.filter ?? null];
  return asNumberKey(
    place.every((part) => part === null) ? problem : fingerprint(problem, ...place.map(String)),
  );
}
