import { asks, shareOf } from "../evidence/texts";
import { Fields, isObject, keysOf, revived } from "../formats/fields";
import { shortValue } from "../formats/other-fields";
import { isConversation } from "../formats/turns";
import { RowError } from "../row-error";
import type { OtherFields } from "../types";
import type { Container } from "./container";
import { mapRows } from "./map-rows";

/** As a rows key: the object is itself a table, stored by columns. */
export const BY_COLUMNS = ".";
/** The field in which a row gets the key that it was found under. */
const KEY_FIELD = "key";
const WORTH_INHERITING = /step|model|epoch|iter|checkpoint|task|dataset|run/i;

/** The rows that lie at `rowsKey`: in the one object that the file is, or in each of its records. */
export async function nestedContainer(container: Container, rowsKey: string): Promise<Container> {
  const paths = rowsKey.split(",").map(keysOf);
  const outline = await container.document?.outline();
  const isStreamed =
    outline &&
    rowsKey !== BY_COLUMNS &&
    !rowsKey.includes("[") &&
    !paths.some((path) => isColumnar(valuesAt(outline, path)[0]?.value));
  if (!isStreamed) return { ...mapRows(container, (value) => rowsAt(value, rowsKey)), sharesLines: true };

  const whole = paths.map((path) =>
    path.at(-1) !== "*" && isObject(valuesAt(outline, path)[0]?.value) ? [...path, "*"] : path,
  );
  const values = { ...container.document!.valuesAt(whole), fields: inheritedFrom(outline) };
  if (whole.length === 1 && !whole[0].includes("*")) return values;
  const isCollection = whole.some((path) => path.at(-1) === "*");
  return mapRows(values, (value, { keys = [] }) =>
    (isCollection && Array.isArray(value) && !isConversation(value) ? value : [value]).map((row) =>
      withKey(row, keys),
    ),
  );
}

/** The same in a parsed value. Its rows inherit its own texts and numbers, such as a training step. */
export function rowsAt(holder: unknown, rowsKey: string): unknown[] {
  const found = rowsKey.split(",").flatMap((path) => {
    const keys = keysOf(path);
    return valuesAt(holder, keys).flatMap(({ value, under }) => {
      if (isColumnar(value)) return transposed(value);
      const isRow = keys.at(-1) === "*" && (isObject(value) || isConversation(value));
      if (isRow) return [withKey(value, under)];
      if (Array.isArray(value)) return value.map((row) => withKey(row, under));
      return isObject(value)
        ? Object.entries(value).flatMap(([key, row]) =>
            [row].flat(Number(!isConversation(row))).map((each) => withKey(each, [...under, key])),
          )
        : [];
    });
  });
  if (found.length === 0) throw new RowError(`"${rowsKey}" holds no rows`);
  const own = Object.entries(isObject(holder) ? holder : {}).filter(([, value]) => typeof value !== "object");
  return found.map((row) => (isObject(row) ? { ...Object.fromEntries(own), ...row } : row));
}

function valuesAt(
  holder: unknown,
  keys: string[],
  under: string[] = [],
): { value: unknown; under: string[] }[] {
  const value = revived(holder);
  if (value == null) return [];
  if (keys.length === 0) return [{ value, under }];
  const [key, ...rest] = keys;
  if (Array.isArray(value)) {
    if (/^-?\d+$/.test(key)) return valuesAt(value.at(Number(key)), rest, under);
    return value.flatMap((item) => valuesAt(item, key === "*" ? rest : keys, under));
  }
  if (key !== "*") return valuesAt(new Fields(value).at(key), rest, under);
  return Object.entries(new Fields(value).raw).flatMap(([name, each]) =>
    valuesAt(each, rest, [...under, name]),
  );
}

function withKey(row: unknown, keys: string[]): unknown {
  const object = isConversation(row) ? { messages: row } : row;
  return keys.length > 0 && isObject(object) ? { [KEY_FIELD]: keys.join("/"), ...object } : row;
}

function inheritedFrom(outline: Record<string, unknown>): OtherFields | undefined {
  const entries = Object.entries(outline).flatMap(([key, value]) => {
    const short = WORTH_INHERITING.test(key) ? shortValue(value) : undefined;
    return short === undefined ? [] : [[key, short] as const];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** As pandas, `Dataset.to_dict()` and Weights & Biases store tables: names beside rows of cells, or a list for each name. */
export function isColumnar(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false;
  if (Array.isArray(value.columns) && Array.isArray(value.data) && Array.isArray(value.data[0])) return true;
  if (isKeyedByProblems(value)) return true;
  const columns = Object.entries(value).filter(([, column]) => typeof column === "object" && column !== null);
  const indexOf = (column: unknown): string =>
    isConversation(column) ? "turns" : Object.keys(column as object).join();
  const isIndexed =
    columns.length > 1 && columns.every(([, column]) => indexOf(column) === indexOf(columns[0][1]));
  const hasProblems = columns.some(([name, column]) => {
    const [[index, first] = []] = Object.entries(column as object);
    return (
      /^(?:problem|question|prompt|quer(?:y|ie)|instruction|input)s?$/i.test(name) &&
      /\d/.test(index ?? "") &&
      (typeof first === "string" || isConversation(first))
    );
  });
  return isIndexed && hasProblems;
}

/** `{ "What is 2 + 2?": ["…", "…"] }`. */
function isKeyedByProblems(value: Record<string, unknown>): boolean {
  const entries = Object.entries(value).slice(0, 20);
  const isReply = (each: unknown): boolean => typeof [each].flat()[0] === "string";
  return shareOf(entries, ([key, each]) => key.length > 30 && asks(key) && isReply(each)) >= 0.5;
}

function transposed(table: Record<string, unknown>): unknown[] {
  if (isKeyedByProblems(table))
    return Object.entries(table).map(([problem, each]) => ({
      problem,
      [Array.isArray(each) ? "responses" : "response"]: each,
    }));
  const { columns: names, data } = table;
  if (Array.isArray(names) && Array.isArray(data))
    return data.map((cells) => Object.fromEntries(names.map((name, at) => [name, cells?.[at]])));
  const columns = Object.entries(table).filter(
    ([, column]) => typeof column === "object" && column !== null,
  ) as [string, Record<string, unknown>][];
  return Object.keys(columns[0][1]).map((index) =>
    Object.fromEntries(columns.map(([name, column]) => [name, column[index]])),
  );
}
