import { stepInName } from "../datasets/file-names";
import type { Example } from "../datasets/types";
import { problemKey } from "../solution/problem";
import { asNumberKey, fingerprint } from "../support/hash";
import { numberNamed } from "./named-numbers";

const STEP_FIELDS = [/^(?:global|train(?:ing)?)_?steps?$/i, /^step$/i, /^iter(?:ation)?$/i];
const TASK_FIELDS = ["task_id", "instance_id", "example_id"];

/** From a field or, in a folder, from the name of the row's file. */
export function trainingStepOf({ fields, stepOfFile }: Example): number | null {
  const step = numberNamed(fields, STEP_FIELDS);
  if (Number.isFinite(step)) return step;
  // A table that was exported from a folder still names each row's file.
  return stepOfFile ?? (typeof fields?.file === "string" ? stepOfName(fields.file) : null);
}

let last: { name?: string; step: number | null } = { step: null };

/** Rows of one file come one after another. */
function stepOfName(name: string): number | null {
  if (name !== last.name) last = { name, step: stepInName(name) ?? null };
  return last.step;
}

/** Which run of a folder the row is from; null where there is only one. */
export function runNameOf({ runName }: Example): string | null {
  return runName ?? null;
}

/** Rows that share this were asked the same. A row that does not say what was asked shares it with none. */
export function promptId(example: Example, row: number): string {
  return example.problem.trim() || example.images ? problemKey(example) : fingerprint(`row ${row}`);
}

/** Rows that share this are samples of one problem. A simulated user words an agent's task anew each time. */
export function problemId(example: Example, row: number): string {
  const { run, fields, domain = "" } = example;
  const task = run && TASK_FIELDS.map((name) => fields?.[name]).find((id) => id !== undefined);
  return task === undefined ? promptId(example, row) : fingerprint("task", domain, String(task));
}

/** Rows that share this are one group: one problem, in one run, at one training step. */
export function groupKey(example: Example, row: number, problem = problemId(example, row)): number {
  const place = [runNameOf(example), trainingStepOf(example)];
  return asNumberKey(
    place.every((part) => part === null) ? problem : fingerprint(problem, ...place.map(String)),
  );
}
