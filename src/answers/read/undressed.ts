import { measureOf } from "../../checks/physical-units";
import { UP_TO_TWENTY } from "../../checks/words/english";

const GAP = String.raw`(?:\s|~|\\[,;:! ])`;
const UPRIGHT_UNIT = new RegExp(
  String.raw`(?<=[\d}])(?:(?:${GAP}|/|\\cdot){0,4}\\(?:mathrm|text)\{(?:[^{}]|\{[-\d]+\}){1,40}\}(?:\^\{?-?\d\}?)?){1,4}$`,
);
const PLAIN_UNIT = /(?<=[\d}]) [msghLJNWVAKCTFΩ](?:\/[a-zA-Z]{1,3}(?:\^\d)?)?$/;

/** Each takes off something that one writer puts around a value and another leaves out. */
const UNDRESSINGS: ((text: string) => string)[] = [
  (text) => text.replace(/^(?:\\approx|≈|approximately|about)\s*/, ""),
  (text) => text.replace(/^([a-zA-Z]) ?(?:\\approx|≈)/, "$1 ="),
  (text) => text.replace(UPRIGHT_UNIT, (unit) => (isUnit(unit) ? "" : unit)).replace(PLAIN_UNIT, ""),
  (text) => text.replace(/^\( ?[a-z](?:, ?[a-z])+ ?\) ?= ?/, ""),
  (text) => text.replace(/^\\langle(.+)\\rangle$/, "($1)"),
  (text) => text.replace(/^(\d+)_(?:\d|\{\d+\})$/, "$1"),
  (text) => text.replace(/^(?:\\text\{)?([a-zA-Z]+)\}?$/, (whole, word: string) => numberOf(word) ?? whole),
  asTuple,
];

/** An answer without its "about", its unit of measure or the names of its values. */
export function undressed(text: string): string {
  return text.length > 200 ? text : UNDRESSINGS.reduce((rest, undress) => undress(rest), text);
}

function isUnit(written: string): boolean {
  const words = written.replace(/\\[a-z]+/g, " ").match(/\p{L}+/gu) ?? [];
  // "million" and "dozen" are known as measures, but change the value.
  return words.length > 0 && words.every((word) => !/^(?:unitless|)$/.test(measureOf(word)?.kind ?? ""));
}

function numberOf(word: string): string | undefined {
  const value = UP_TO_TWENTY.indexOf(word.toLowerCase());
  return value < 0 ? undefined : String(value);
}

/** "x = 1, y = 2" is the point (1, 2). */
function asTuple(text: string): string {
  const named = text
    .split(/,(?:\s|\\[ ,;]|\\q?quad)*(?=[a-z] ?=)/)
    .map((part) => /^([a-z]) ?=([^=]+)$/.exec(part));
  const isInOrder = named.every((part, at) => part && (at === 0 || named[at - 1]![1] < part[1]));
  return named.length > 1 && isInOrder ? `(${named.map((part) => part![2].trim()).join(", ")})` : text;
}
