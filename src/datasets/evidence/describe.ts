import { excerpt } from "../../support/words";
import { type Fields, normalKey } from "../formats/fields";
import type { Example, Reading } from "../types";
import type { Column } from "./columns";

const LONG = 200;

/** Of the paths that a format may read, those that the rows have. */
export function fieldsInUse(fields: Reading["fields"], rows: Fields[]): Reading["fields"] {
  const entries = Object.entries(fields).map(([role, paths]) => {
    const isAll = role === "samples" || role === "response" || (role === "correct" && fields.samples);
    const used = new Set(
      rows.flatMap((row) =>
        paths.filter((path) => row.at(path) !== undefined).slice(0, isAll ? undefined : 1),
      ),
    );
    return [role, [...used]] as const;
  });
  return Object.fromEntries(entries.filter(([, paths]) => paths.length > 0));
}

export function otherFieldsOf(examples: Example[]): string[] {
  const owners = examples.flatMap((example) => [example, ...example.attempts]);
  return [...new Set(owners.flatMap(({ fields = {} }) => Object.keys(fields)))];
}

/** The fields that neither have a role nor are shown, with a warning for each that holds a long text of its own. */
export function unreadOf(
  columns: Column[],
  { fields, other }: Pick<Reading, "fields" | "other">,
  noise: string[] = [],
): Pick<Reading, "unread" | "warnings"> {
  const paths = Object.values(fields).flat().map(normalKey);
  const overlaps = (a: string, b: string): boolean =>
    a === b || a.startsWith(`${b}.`) || a.startsWith(`${b}[`);
  const isRead = ({ path }: Column): boolean =>
    paths.some((used) => overlaps(used, normalKey(path)) || overlaps(normalKey(path), used)) ||
    /^(?:(?:step_)?scores|images?|image_path)\b/.test(path);
  const read = columns.filter(isRead);
  const unread: Reading["unread"] = [];
  const long: string[] = [];
  for (const column of columns.filter((each) => !isRead(each))) {
    const within = noise.find((path) => overlaps(column.path, path));
    if (within && !unread.some(({ path }) => path === within)) unread.push({ path: within, sample: "" });
    if (within) continue;
    const isLong =
      column.worked >= 0.5 && column.share((text) => text.length >= LONG || /\S\n+\S/.test(text)) >= 0.5;
    const isFilled = column.present.flat().some((value) => value != null && value !== "");
    if (!isFilled || (other.includes(column.path) && !isLong)) continue;
    const repeats = column.worked > 0 ? read.find((each) => column.isWithin(each))?.path : undefined;
    const sample = column.lists[0]?.join(" ") ?? JSON.stringify(column.present[0]);
    unread.push({ path: column.path, sample: excerpt(sample, 80), repeats });
    const holdsProblem = read.some((each) => fields.prompt?.includes(each.path) && each.isWithin(column));
    if (isLong && !repeats && !holdsProblem && !/system|prompt$/.test(column.words))
      long.push(`"${column.path}"`);
  }
  const warning = `${long.slice(0, 6).join(", ")} ${long.length > 1 ? "hold long texts that are" : "holds long text that is"} not read. If that is the solution, name it with --response-key.`;
  return { unread, warnings: long.length > 0 ? [warning] : [] };
}
