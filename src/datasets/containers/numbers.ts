import { RowError } from "../row-error";

// Numbers as a spreadsheet writes them into CSV.

const SCIENTIFIC = /^-?\d(?:[.,]\d+)?E[+-]\d\d$/;
/** 2.600 or 1,200. */
const EITHER_WAY = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
/** 2 800, 1'200.5, 1.234.567 or 1.234,5. */
const GROUPED = /^(-?[1-9]\d{0,2}(?:([.,'’ \u00a0\u202f\u2009])\d{3})(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

/** The mark that a table's plain decimals have, if they all have the same. */
export function decimalMarkOf(cells: string[]): string | undefined {
  const decimals = cells.filter((cell) => /^-?\d+[.,]\d+$/.test(cell) && !EITHER_WAY.test(cell));
  const marks = new Set(decimals.map((cell) => /[.,]/.exec(cell)![0]));
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** Undoes 4.08E+02 and, in a file with semicolons, 1200,5 and 2 800. `others` is given with an answer: the row's other cells. */
export function plainNumber(
  text: string,
  name: string,
  { delimiter, decimalMark }: { delimiter: string; decimalMark?: string },
  others?: string[],
): string {
  if (SCIENTIFIC.test(text)) {
    return Number(text.replace(",", ".")).toLocaleString("en-US", {
      useGrouping: false,
      maximumFractionDigits: 20,
    });
  }
  const isEuropean = delimiter === ";" || (delimiter === "\t" && decimalMark === ",");
  if (!isEuropean && !/^[\d.,-]+[\u00a0\u202f\u2009]/.test(text)) return text;
  if (!EITHER_WAY.test(text)) {
    const [, whole, , decimals] = GROUPED.exec(text) ?? [];
    if (whole) return whole.replace(/[^\d-]/g, "") + (decimals ? `.${decimals}` : "");
    return /^-?\d+,\d+$/.test(text) ? text.replace(",", ".") : text;
  }
  const [asDecimal, asWhole] = [text.replace(",", "."), text.replace(/[.,]/, "")];
  if (!others) return text.includes(".") && decimalMark === "," ? asWhole : asDecimal;
  const written = new Set(
    others
      .join(" ")
      .match(/\d+(?:\.\d+)?/g)
      ?.map(Number),
  );
  const [hasDecimal, hasWhole] = [asDecimal, asWhole].map((number) => written.has(Math.abs(Number(number))));
  if (hasDecimal !== hasWhole) return hasWhole ? asWhole : asDecimal;
  // A comma before three digits is how answers are often typed, whatever the spreadsheet's language.
  if (decimalMark && text.includes(".")) return decimalMark === "," ? asWhole : asDecimal;
  const mark = text.includes(",") ? "comma" : "point";
  throw new RowError(
    `"${name}" is ${text}, whose ${mark} may mark decimals or thousands: write it without one`,
  );
}
