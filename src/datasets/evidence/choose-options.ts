import { isScalar, wordOf } from "../formats/fields";
import { goldOf } from "../formats/gold";
import type { Layout } from "../formats/layout";
import type { Column } from "./columns";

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

const isOptionList = (value: unknown): boolean =>
  Array.isArray(value) && value.length > 1 && value.length <= 10 && value.every(isScalar);
