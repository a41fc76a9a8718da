import { gradeAnswer } from "../checks/grade";
import type { Example, OtherFields } from "../datasets/types";
import { problemKey, solutionOf } from "../solution/problem";
import { asNumberKey, fingerprint } from "../support/hash";
import { detached } from "../support/words";
import { outlineOf } from "../trace/outline";
import { stopsShort } from "../trace/shape";
import type { Trace } from "../trace/types";
import type { Sample } from "./types";

/** The first that a row has counts. A nested field is known by the last part of its path. */
const REWARD_FIELDS = [
  /^(?:total_|final_)?rewards?$/,
  /^scores?$/,
  /^return$/,
  /(?:acc|correct).*reward/,
  /reward/,
];
const STEP_FIELDS = [/^(?:global|train(?:ing)?)_?steps?$/, /^step$/, /^iter(?:ation)?$/];
const STEP_IN_NAME =
  /(?:^|[\\/]|(?:step|completions|iter(?:ation)?|rollouts?|checkpoint)[-_]?)(\d+)(?:\.[a-z.]+$|[\\/])/i;
const FINISH_FIELD = /(?:finish|stop|done)_reason$/;
const OUT_OF_TOKENS = /^(?:length|max_(?:output_)?tokens|model_length)$/i;
/** With fewer words and no sum, a reply only states its answer. */
const WORKING_WORDS = 16;

function numberIn(fields: OtherFields, names: RegExp[]): number | null {
  const numbers = Object.entries(fields).filter(([, value]) => typeof value === "number");
  for (const name of names) {
    const found = numbers.find(([path]) => name.test(path.split(".").at(-1)!.toLowerCase()));
    if (found) return found[1] as number;
  }
  return null;
}

/** From a field or, in a folder, from the name of the row's file. */
export function trainingStepOf({ fields = {} }: Example): number | null {
  const named = STEP_IN_NAME.exec(String(fields.file ?? ""))?.[1];
  return numberIn(fields, STEP_FIELDS) ?? (named === undefined ? null : Number(named));
}

export function rewardOf({ fields = {}, attempts }: Example, attempt: number): number | null {
  return (
    numberIn(attempts[attempt].fields ?? {}, REWARD_FIELDS) ??
    (attempts.length === 1 ? numberIn(fields, REWARD_FIELDS) : null)
  );
}

/** True where the file says that the sample ran out of tokens. */
export function ranOut({ fields, attempts }: Example, attempt: number): true | undefined {
  const entries = Object.entries({ ...fields, ...attempts[attempt].fields });
  const says = ([path, value]: [string, unknown]): boolean =>
    FINISH_FIELD.test(path)
      ? OUT_OF_TOKENS.test(String(value))
      : /^(?:cut_off|truncated)$/.test(path) && value === true;
  return entries.some(says) || undefined;
}

/** Rows that share this are one group. A row that does not say what was asked is alone in its own. */
export function groupKey(example: Example, row: number, problem = problemKey(example)): number {
  const asked = example.problem.trim() || example.images ? problem : `row ${row}`;
  // lm-evaluation-harness writes each reply once for each of its filters.
  return asNumberKey(
    fingerprint(asked, String(trainingStepOf(example)), String(example.fields?.filter ?? "")),
  );
}

export function sampleOf(example: Example, row: number, attempt: number): Sample & { trace?: Trace } {
  const { text, steps, correct = null } = example.attempts[attempt];
  const isCutOff = ranOut(example, attempt);
  const solution = solutionOf(example, steps);
  const { answer, trace } = outlineOf(solution, { text, isCutOff });
  // An agent seldom marks its answer, so to find none in a run proves nothing.
  const goldAnswer = example.run && answer === null ? undefined : example.goldAnswer;
  const graded = goldAnswer ? answer !== null && gradeAnswer(answer, goldAnswer, solution) : null;
  const words = text.slice(0, 2000).match(/\p{sc=Han}|\p{L}{2,}/gu) ?? [];
  return {
    row,
    attempt,
    answer: answer && detached(answer),
    right: graded ?? correct,
    isGraded: graded !== null,
    reward: rewardOf(example, attempt) ?? (goldAnswer && correct !== null ? Number(correct) : null),
    characters: text.length,
    hasLoop: trace !== undefined && trace.loops.length > 0,
    isCutOff:
      trace?.cut_off ??
      (!example.run && answer === null && words.length >= WORKING_WORDS && stopsShort(text)),
    hasWorking:
      example.run !== undefined ||
      words.length >= WORKING_WORDS ||
      text.length > 2000 ||
      /[\d)}a-z]\s*[-+*/×÷·^].*=/.test(text),
    trace,
  };
}
