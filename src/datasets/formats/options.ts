import { isObject, isScalar, revived } from "./fields";

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** A question's options as `[letter, text]`: from a list, an object keyed by letter, or ARC's two lists. */
export function optionsIn(holder: unknown): [string, string][] | undefined {
  const value = revived(holder);
  const entries = Array.isArray(value)
    ? value.map((item, at) => (isObject(item) ? [item.label, item.text] : [LETTERS[at], item]))
    : !isObject(value)
      ? []
      : Array.isArray(value.text) && Array.isArray(value.label)
        ? value.label.map((label, at) => [label, (value.text as unknown[])[at]])
        : Object.entries(value);
  const isOption = ([letter, text]: unknown[]): boolean =>
    /^[A-Z1-9]$/i.test(String(letter)) && isScalar(text);
  return entries.length > 1 && entries.every(isOption)
    ? entries.map(([letter, text]) => [String(letter), String(text)])
    : undefined;
}

/** The lines to add to a problem; nothing if it lists its options already. */
export function optionLines(holder: unknown, problem: string): string {
  const options = optionsIn(holder) ?? [];
  const isLettered = options.every(([letter, text]) => new RegExp(`^\\(?${letter}\\s?[.):]`, "i").test(text));
  const hasLetters = options
    .slice(0, 2)
    .every(([letter]) => new RegExp(`\\b${letter}\\s?[.):}]`).test(problem));
  if ((isLettered || hasLetters) && options.every(([, text]) => problem.includes(text.trim()))) return "";
  return options.map(([letter, text]) => (isLettered ? text : `${letter}. ${text}`)).join("\n");
}
