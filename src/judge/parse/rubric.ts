import type { RubricItem } from "../types";

const ITEM_START = /^( *)(?:\d+[.)]|[-*•])\s+/;
const NUMBER = String.raw`(\d{1,6}(?:\.\d{1,6})?|\.\d{1,6})`;
const WEIGHT = new RegExp(
  String.raw`[([]\s*(?:weight:?\s*)?${NUMBER}\s*(%|points?|pts)?(?:\s*weight)?\s*[)\]]|weight:?\s*${NUMBER}\s*(%)?|${NUMBER}\s*(%)(?=\s*(?::|$))`,
  "i",
);

/** Reads a list such as "1. Accuracy (40%): …". Judges and users both write these. */
export function parseRubric(text: string): RubricItem[] {
  const items = itemTexts(text).map(parseItem);
  const total = items.reduce((sum, item) => sum + (item.weight ?? 0), 0);
  // Percentages stand as written, so bars don't shrink while the list grows; points become shares.
  return items.map(({ isPercent, weight, ...item }) => ({
    ...item,
    weight: weight === null ? null : weight / (isPercent ? Math.max(100, total) : Math.max(1, total)),
  }));
}

function itemTexts(text: string): string[] {
  const items: string[] = [];
  let outerIndent: number | undefined;
  for (const line of text.replaceAll("**", "").split(/\r?\n/)) {
    const start = ITEM_START.exec(line);
    if (start && start[1].length <= (outerIndent ??= start[1].length))
      items.push(line.slice(start[0].length));
    else if (outerIndent === undefined && WEIGHT.test(line)) items.push(line);
    else if (items.length > 0 && line.trim()) items[items.length - 1] += `\n${line.trim()}`;
  }
  return items;
}

function parseItem(text: string): RubricItem & { isPercent: boolean } {
  const found = WEIGHT.exec(text);
  const [amount, unit] = found?.slice(1).filter((group) => group !== undefined) ?? [];
  const rest = found
    ? text.slice(0, found.index).trimEnd() + text.slice(found.index + found[0].length)
    : text;
  const [name, description = ""] = splitOnce(rest, /:|\n| [-–—] /);
  return {
    name: name.replace(/\s[-–—,]$/, "").trim(),
    weight: amount === undefined ? null : Number(amount),
    description: description.trim(),
    isPercent: unit === "%",
  };
}

function splitOnce(text: string, separator: RegExp): string[] {
  const found = separator.exec(text);
  return found ? [text.slice(0, found.index), text.slice(found.index + found[0].length)] : [text];
}
