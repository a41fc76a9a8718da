import type { OfferedColumn } from "../../src/engine/workbench/types";

export interface Completion {
  label: string;
  about?: string;
  /** All that stands before the caret once it is accepted. */
  text: string;
}

const MOST = 40;
const TOKEN = /"(?:[^"\\]|\\.)*"?|'[^']*'?|`[^`]*`?|[=!<>]=?|[()]|[^\s"'`=!<>()]+/g;
const COMPARES = /^(?:[=!<>]=?|contains)$/;
const OPERATORS: Record<OfferedColumn["type"], string[]> = {
  boolean: ["and", "or", "==", "!="],
  number: ["==", "!=", "<", "<=", ">", ">="],
  text: ["contains", "==", "!="],
};

function split(before: string): { done: string[]; word: string } {
  const done: string[] = before.match(TOKEN) ?? [];
  const isOpen = done.length > 0 && before.endsWith(done.at(-1)!) && !/^[=!<>()]/.test(done.at(-1)!);
  return { word: isOpen ? done.pop()! : "", done };
}

const named = (columns: OfferedColumn[], token = ""): OfferedColumn | undefined =>
  columns.find(({ spelling }) => spelling === token) ??
  columns.find(({ spelling }) => spelling === `fields.${token}`);

/** The column whose value is being typed. */
export function comparedColumn(before: string, columns: OfferedColumn[]): OfferedColumn | undefined {
  const { done } = split(before);
  return /^(?:==?|!=)$/.test(done.at(-1) ?? "") ? named(columns, done.at(-2)) : undefined;
}

/** What could come next in an expression. `values` are those of the compared column, as an expression writes them. */
export function completionsOf(before: string, columns: OfferedColumn[], values: string[] = []): Completion[] {
  const { done, word } = split(before);
  const last = done.at(-1) ?? "(";
  let offers: Omit<Completion, "text">[] = [];
  if (/^(?:\(|and|or|not)$/.test(last)) {
    const isProse = done.length > 1 && !done.some((token) => named(columns, token));
    if (!isProse) offers = columns.map(({ spelling, about }) => ({ label: spelling, about }));
  } else if (COMPARES.test(last)) {
    if (comparedColumn(before, columns)) offers = [...values, "null"].map((label) => ({ label }));
  } else if (COMPARES.test(done.at(-2) ?? "") || last === ")") {
    if (done.some((token) => named(columns, token))) offers = [{ label: "and" }, { label: "or" }];
  } else if (/^(?:\(|and|or|not)$/.test(done.at(-2) ?? "(")) {
    const type = named(columns, last)?.type;
    offers = (type ? OPERATORS[type] : []).map((label) => ({ label }));
  }
  const place = ({ label }: { label: string }): number => label.toLowerCase().indexOf(word.toLowerCase());
  const start = before.slice(0, before.length - word.length).replace(/[=<>]$/, "$& ");
  return offers
    .filter((offer) => place(offer) >= 0 && offer.label !== word)
    .sort((a, b) => Math.sign(place(a)) - Math.sign(place(b)))
    .slice(0, MOST)
    .map((offer) => ({ ...offer, text: `${start}${offer.label} ` }));
}
