import readXlsxFile, { type Row as Cells } from "read-excel-file/node";
import { brokenRecord, type Container, type RawRecord, recordOf } from "./container";
import { ALWAYS_TEXT, cellValue, headerIndex } from "./table";

/** The most that a cell holds. Writers cut a longer text without a word. */
const FULL_CELL = 32_767;

interface Sheet {
  name: string;
  header: string[];
  headerAt: number;
  rows: Cells[];
}

/** The sheet that is named, or else the largest, with any others that have the same columns. */
export async function workbookContainer(path: string, wanted?: string): Promise<Container> {
  const sheets = (await readXlsxFile(path, { trim: false })).flatMap(
    ({ sheet: name, data: rows }): Sheet[] => {
      const texts = rows.slice(0, 30).map((cells) => cells.map((cell) => String(cell ?? "").trim()));
      const headerAt = headerIndex(texts);
      return headerAt < 0 ? [] : [{ name, header: texts[headerAt], headerAt, rows }];
    },
  );
  if (sheets.length === 0) throw new Error("no sheet has a row of column names");
  const sizeOf = ({ rows }: Sheet): number => rows.slice(0, 200).flat().join("").length;
  const main = wanted
    ? sheets.find(({ name }) => name === wanted)
    : sheets.toSorted((a, b) => sizeOf(b) - sizeOf(a))[0];
  const names = (some: Sheet[]): string => some.map(({ name }) => `"${name}"`).join(", ");
  if (!main) throw new Error(`it has no sheet "${wanted}", but ${names(sheets)}`);
  const read = wanted ? [main] : sheets.filter(({ header }) => String(header) === String(main.header));
  const left = wanted ? [] : sheets.filter((sheet) => !read.includes(sheet));
  const records = read.flatMap((sheet) => recordsOf(sheet, read.length > 1));
  return {
    seekable: false,
    unit: "row",
    warnings:
      left.length > 0
        ? [`Only ${names(read)} is read, not ${names(left)}. Name a sheet with --rows-key.`]
        : [],
    async *batches() {
      for (let from = 0; from < records.length; from += 500) yield records.slice(from, from + 500);
    },
  };
}

function recordsOf({ name: sheet, header, headerAt, rows }: Sheet, isOneOfSeveral: boolean): RawRecord[] {
  return rows.flatMap((cells, at) => {
    if (at <= headerAt || cells.every((cell) => cell === null || cell === "")) return [];
    const dated = header.find((name, column) => ALWAYS_TEXT.test(name) && cells[column] instanceof Date);
    if (dated)
      return brokenRecord(
        `the spreadsheet has made a date of "${dated}": format the cell as text, and type it again`,
        at + 1,
      );
    const full = header.find((_, column) => String(cells[column]).length >= FULL_CELL);
    if (full)
      return brokenRecord(`"${full}" fills its cell, which has cut it off at 32,767 characters`, at + 1);
    const entries = header.map((name, column) => {
      const cell = cells[column];
      return [
        name,
        typeof cell === "string" ? cellValue(name, cell.replace(/(?:_x000D_|\r)\n?/g, "\n")) : cell,
      ];
    });
    return recordOf({ ...(isOneOfSeveral && { sheet }), ...Object.fromEntries(entries) }, at + 1);
  });
}
