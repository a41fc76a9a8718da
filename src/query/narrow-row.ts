import type { RawRecord } from "../datasets/containers/container";
import { decodeText } from "../datasets/containers/decode";
import { isObject, keysOf, normalKey, revived } from "../datasets/formats/fields";
import { isConversation } from "../datasets/formats/turns";
import type { Dataset } from "../datasets/open";
import type { Example } from "../datasets/types";
import { RunError } from "../support/errors";
import { parseExactly, stringifyExactly } from "./exact-json";

/** Lists that are about the problem, and may be as long as the samples by chance. */
const OF_THE_PROBLEM =
  /^(?:options|choices|images?|tools|functions|tags|topics|test_list|tests|test_cases)$/i;

/** A row's JSON on one line, with only the samples at these places, and only their entries in its parallel lists. */
export function narrowedRow(
  dataset: Dataset,
  record: RawRecord,
  row: number,
  kept: number[],
  isWhole: boolean,
): string {
  // A line break can stand only between tokens.
  const text = decodeText(record.bytes)
    .trim()
    .replace(/[\r\n]\s*/g, "");
  const entry = isWhole ? undefined : dataset.toRow(record, row);
  if (!entry || "error" in entry || entry.example.kind === "preference") return text;
  const narrowed = stringifyExactly(withSamples(parseExactly(text), dataset, entry.example, kept));
  const again = dataset.toRow({ ...record, bytes: Buffer.from(narrowed) }, row);
  const wanted = kept.map((place) => entry.example.attempts[place].text);
  if (
    "error" in again ||
    JSON.stringify(again.example.attempts.map((attempt) => attempt.text)) !== JSON.stringify(wanted)
  )
    throw new RunError(
      `Row ${row + 1} cannot be written with only some of its samples, so nothing was written. Add --select to write a flat table.`,
    );
  return narrowed;
}

function withSamples(
  row: unknown,
  { reading: { fields } }: Dataset,
  { attempts }: Example,
  kept: number[],
): unknown {
  const pathOf = (path: string): string => keysOf(path).map(normalKey).join(".");
  const { prompt = [], query = [], system = [], answer = [], samples = [], ...perSample } = fields;
  const shared = new Set([...prompt, ...query, ...system, ...answer].map(pathOf));
  const holdsSamples = (path: string): boolean =>
    samples.some((each) => `${pathOf(each)}.`.startsWith(`${path}.`));

  // Where each sample has fields of its own, those of the others go.
  const isSpread = samples.length > 1;
  const keptPaths = kept.map((place) => attempts[place].fields?.from);
  const dropped = new Set(
    [samples, ...Object.values(perSample)]
      .filter((paths) => isSpread && paths.length === samples.length)
      .flatMap((paths) => paths.filter((_, at) => !keptPaths.includes(samples[at])).map(pathOf)),
  );

  function visit(given: unknown, path: string): unknown {
    const value = holdsSamples(path) ? revived(given) : given;
    if (isObject(value)) {
      const inner = (key: string): string => pathOf(`${path}.${key}`);
      const entries = Object.entries(value).filter(([key]) => !dropped.has(inner(key)));
      return Object.fromEntries(entries.map(([key, each]) => [key, visit(each, inner(key))]));
    }
    const list = revived(value);
    if (!Array.isArray(list) || isSpread) return given;
    if (
      !holdsSamples(path) &&
      (shared.has(path) || isConversation(list) || OF_THE_PROBLEM.test(path.split(".").at(-1)!))
    )
      return given;
    if (list.length === attempts.length) return kept.map((place) => list[place]);
    return list.length === 1 && Array.isArray(list[0]) ? [visit(list[0], path)] : given;
  }
  return visit(row, "");
}
