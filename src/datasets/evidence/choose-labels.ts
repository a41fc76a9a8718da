import { optionalBoolean, wordOf } from "../formats/fields";
import { errorNumberOf } from "../formats/first-error";
import { isLabel, VERDICT_KEYS, verdictOf } from "../formats/attempts";
import { UnknownShapeError } from "../unknown-shape";
import type { Column } from "./columns";
import { NAMES, wordsOf } from "./names";
import { shareOf } from "./texts";

export const LABEL_KEYS = ["labels", "step_labels", "ratings", "label"];
const VERDICT =
  /\b(?:correct|correctness|acc|accuracy|exact match|em|extractive match|is right|solved|passed)\b/;
const NOT_OF_THE_ANSWER = /\b(?:solution|process|steps?|format|reasoning|count|mean|avg|rate|num)\b/;
const FIRST_ERROR =
  /\b(?:first|earliest) (?:error|mistake|wrong|incorrect|bad)(?: (?:step|index|idx|position|location|id|number|at))*$|\b(?:error|mistake|wrong|incorrect) (?:steps?|index|idx|indices|position|location)(?: (?:index|idx|id|numbers?))?$/;

/** How many steps or samples each of the first rows has. */
export type Sizes = Map<number, number>;

function linesUp({ values }: Column, sizes: Sizes): number {
  const lists = [...sizes].filter(([row]) => Array.isArray(values[row]));
  return shareOf(lists, ([row, size]) => (values[row] as unknown[]).length === size);
}

const OF_ERRORS =
  /\b(?:errors?|erroneous|mistakes?|wrong|incorrect|bad|invalid|flawed|faulty|hallucinat\w+)\b/;

/** Whether a list's name says that true or 1 marks an error, as `has_error` does. */
export function marksErrors({ name, present }: Column): boolean {
  const words = wordsOf(name);
  const values = present
    .slice(0, 40)
    .flat()
    .filter((value) => value != null);
  // Under `error_steps`, numbers are those of steps.
  const flag = /\b(?:has|is|contains|labels?|flags?|mask)\b/.test(words)
    ? /^(?:true|false|[01])$/
    : /^(?:true|false)$/;
  return (
    OF_ERRORS.test(words) &&
    !/\b(?:no|not|free|without)\b/.test(words) &&
    values.length > 0 &&
    values.every((value) => flag.test(wordOf(value) ?? ""))
  );
}

/** Fields such as `has_error` and `error_reason`, which are true or filled only where there is an error. */
export function errorSignsIn(columns: Column[]): string[] {
  return columns
    .filter(({ name, kind }) => kind === "text" && OF_ERRORS.test(wordsOf(name)))
    .filter(({ words }) => !/\b(?:no|not|free|without|pred\w*|judge)\b/.test(words))
    .filter((column) => !column.isConstant || column.present.length < column.values.length)
    .map(({ path }) => path);
}

/** A list with one label for each step. Under a usual name it need not line up, so that a row which doesn't is told. */
export function chooseStepLabels(
  columns: Column[],
  sizes: Sizes,
  isSolutionNamed: boolean,
): Column | undefined {
  const lists = columns.filter(({ present }) => shareOf(present, Array.isArray) > 0.5);
  const labelLike = ({ present }: Column): number => shareOf(present.slice(0, 40).flat(), isLabel);
  const usual = LABEL_KEYS.flatMap((key) => lists.filter((column) => column.is(key)))[0];
  if (usual && labelLike(usual) >= 0.5 && (!isSolutionNamed || linesUp(usual, sizes) > 0)) return usual;
  return lists.find(
    (column) =>
      (NAMES.stepLabels.test(column.words) ||
        marksErrors(column) ||
        /\b(?:correct|ok|valid)$/.test(column.words)) &&
      !/\bpred/.test(column.words) &&
      labelLike(column) === 1 &&
      linesUp(column, sizes) >= 0.8,
  );
}

/** The file's verdicts on final answers: those that have one for each of `sizes` samples, or else one for each row. */
export function chooseVerdicts(columns: Column[], sizes?: Sizes): Column[] {
  const fitting = columns.filter((column) => {
    const { words, present } = column;
    if (sizes ? linesUp(column, sizes) < 0.8 : present.some(Array.isArray)) return false;
    if (column.is(...VERDICT_KEYS))
      return present.flat().some((value) => optionalBoolean(value) !== undefined);
    const values = present.flat().filter((value) => value != null);
    // A score or a reward of 1 may be for the format alone, so only truth values count under those names.
    const isNamed =
      (VERDICT.test(words) && !NOT_OF_THE_ANSWER.test(words.replace(/^.*\banswer\b/, ""))) ||
      (column.is("score", "scores") && values.every((value) => typeof value === "boolean")) ||
      (sizes && column.is("labels", "label") && values.every((value) => wordOf(value) !== "-1"));
    return isNamed && values.length > 0 && values.every((value) => verdictOf(value) !== undefined);
  });
  const order = (column: Column): number =>
    column.is(...VERDICT_KEYS) ? VERDICT_KEYS.indexOf(column.name) : 9;
  return fitting.sort((a, b) => order(a) - order(b));
}

export function chooseFirstError(columns: Column[], sizes: Sizes, solution: Column): Column | undefined {
  // As in ProcessBench, unless its values are answers or verdicts.
  const isStepNumber = ({ name, values, present }: Column): boolean =>
    name === "label" &&
    solution.is("steps") &&
    present.some((value) => !/^[01]$/.test(wordOf(value) ?? "") && optionalBoolean(value) === undefined) &&
    shareOf([...sizes], ([row, size]) => (errorNumberOf(values[row]) ?? 0) <= size) > 0.9;
  return columns.find(
    (column) => (FIRST_ERROR.test(column.words) || isStepNumber(column)) && holdsStepNumbers(column),
  );
}

export function holdsStepNumbers({ words, present }: Column): boolean {
  return (
    !/\b(?:pred|predicted|prediction|judge)\b/.test(words) &&
    shareOf(present, (value) => errorNumberOf(value) !== undefined) >= 0.8
  );
}

/** Whether steps are counted from 0 or 1. Only values that one way cannot explain tell; otherwise it asks. */
export function firstErrorBase(column: Column, sizes: Sizes, verdict: Column | undefined): 0 | 1 {
  const marks = [...sizes].map(([row, size]) => ({ row, size, number: errorNumberOf(column.values[row]) }));
  const numbered = marks.filter(({ number }) => typeof number === "number");
  const zeros = numbered.filter(({ number }) => number === 0);
  const pastTheEnd = numbered.filter(({ number, size }) => number === size).length;
  const hasOtherNone = marks.some(({ number }) => number === null);
  if (numbered.length === 0) return 0;
  if (column.present.some((value) => /^step/i.test(wordOf(value) ?? "")) && zeros.length === 0) return 1;
  if (zeros.length === 0 && (pastTheEnd > 0 || numbered.length >= 60)) return 1;
  if (zeros.length > 0 && hasOtherNone && zeros.length > pastTheEnd) return 0;
  if (zeros.length > 0 && !hasOtherNone) {
    // The 0 may be this file's way to say that there is no error.
    const judged = zeros.flatMap(({ row }) => verdictOf(verdict?.values[row]) ?? []);
    if (pastTheEnd > 0 || (judged.length > 0 && shareOf(judged, Boolean) > 0.9)) return 1;
    if (judged.length > 0 || (zeros.length * 3 <= numbered.length && numbered.length >= 30)) return 0;
  }
  const number = numbered.find((mark) => mark.number !== 0)?.number ?? 0;
  const meaning = (base: number): string =>
    number < base ? "0 means that there is no error" : `${number} is step ${number - base + 1}`;
  throw new UnknownShapeError(
    `"${column.path}" gives the first wrong step, but its values do not show whether it counts from 0 or 1. Say which:`,
    ([0, 1] as const).map((base) => ({
      title: `the first step is ${base}, so ${meaning(base)}`,
      options: { mapping: { firstError: column.path }, firstErrorBase: base },
    })),
  );
}
