import { isScalar, wordOf } from "../formats/fields";
import { goldOf } from "../formats/gold";
import type { Layout } from "../formats/layout";
import { optionLines, optionsIn } from "../formats/options";
import type { Column } from "./columns";
import { shareOf } from "./texts";

/**
 * Whether the gold answers are places in a list of options, as in MMLU, and from where they count. A model names
 * its choice by a letter, which such a number would never equal.
 */
export function chooseOptions(columns: Column[], gold: Column): Layout["options"] {
  const listed = columns.find(
    (column) => column.is("choices", "options") && column.present.every(isOptionList),
  );
  if (!listed) return undefined;
  const rows = gold.values.flatMap((value, row) => {
    const [word, options] = [goldOf(value)?.toLowerCase(), listed.values[row]];
    return word && Array.isArray(options) ? { word, options } : [];
  });
  // The answer may be the option itself.
  if (rows.every(({ word, options }) => options.some((option) => wordOf(option) === word))) return undefined;
  const bases = ([0, 1] as const).filter((base) =>
    rows.every(({ word, options }) => /^\d\d?$/.test(word) && Number(word) - base in options),
  );
  return bases.length > 0
    ? { path: listed.path, base: bases.length === 1 ? bases[0] : undefined }
    : undefined;
}

/** The field with the options that the model was shown, where the problem's own text leaves them out. */
export function optionsToJoin(
  columns: Column[],
  problem: Column,
  gold: Column | undefined,
  areCounted: boolean,
): Column | undefined {
  const parentOf = ({ path, isNested }: Column): string => (isNested ? path.replace(/[^.]+$/, "") : "");
  // Options that are keyed by letter show as a column for each.
  const paths = columns.flatMap(
    ({ path }) => /^(?:.*\.)?(?:answer_)?(?:options|choices)(?=$|\.)/i.exec(path) ?? [],
  );
  const listed = [...new Set(paths)]
    .map((path) => problem.beside(path))
    .find((column) => parentOf(column) === parentOf(problem) && shareOf(column.present, optionsIn) > 0.5);
  const isLeftOut = ([row, [text]]: [number, string[]]): string => optionLines(listed!.values[row], text);
  if (!listed || ![...problem.texts].some(isLeftOut)) return undefined;
  // A harness may keep a task's options in the row, and still ask for the answer in the open.
  const isLetter = (value: unknown): boolean => /^\(?[A-Z]\)?$/i.test(goldOf(value) ?? "");
  return areCounted || !listed.isNested || (gold && shareOf(gold.present, isLetter) > 0.5)
    ? listed
    : undefined;
}

const isOptionList = (value: unknown): boolean =>
  Array.isArray(value) && value.length > 1 && value.length <= 10 && value.every(isScalar);
