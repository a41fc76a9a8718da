import type { OtherFields } from "../datasets/types";

/** The number under the first of these names that the fields have. A nested field goes by the last part of its path. */
export function numberNamed(fields: OtherFields | undefined, names: RegExp[]): number | null {
  if (!fields) return null;
  const paths = Object.keys(fields).filter((path) => typeof fields[path] === "number");
  for (const name of names) {
    const found = paths.find((path) => name.test(path.slice(path.lastIndexOf(".") + 1)));
    if (found !== undefined) return fields[found] as number;
  }
  return null;
}
