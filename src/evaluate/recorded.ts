import { basename } from "node:path";
import { openContainer } from "../datasets/containers/open";
import { parseRecord } from "../datasets/containers/parse-record";
import { isObject } from "../datasets/formats/fields";
import { ID_KEYS } from "../datasets/formats/format";
import { RowError } from "../datasets/row-error";
import type { Example } from "../datasets/types";
import type { LabelValue } from "../solution/types";
import { InputError } from "../support/errors";
import { grouped } from "../support/grouped";

const LABEL_FIELDS = ["step_labels", "labels", "predictions", "pred_labels"];
const SOURCE_FIELDS = ["run", "judge", "annotator", "labeller", "model", "model_name"];
const KEY_NAME = /(?:^|_)(?:id|uid|index|idx|trial)$/i;

type Line = Record<string, unknown>;

/** One judge's labels, as recorded in another file. */
export interface Recorded {
  name: string;
  labelsOf(example: Example): (LabelValue | null)[] | undefined;
}

const valueOf = (example: Example, key: string): unknown =>
  example.fields?.[key] ?? (ID_KEYS.includes(key) ? example.id : undefined);

/** The judges of a file whose lines hold labels, and the fields by which each line names its row. `first` is a row. */
export async function readRecorded(path: string, first: Example, join?: string[]): Promise<Recorded[]> {
  const lines = await linesIn(path);
  const labelField = LABEL_FIELDS.find((name) =>
    lines.some((line) => typeof line[name] === "object" && line[name] !== null),
  );
  if (!labelField) throw new InputError(`${path} has no labels under ${LABEL_FIELDS.join(", ")}.`);
  const keys =
    join ?? Object.keys(lines[0]).filter((key) => KEY_NAME.test(key) && valueOf(first, key) != null);
  const missing = keys.find((key) => lines[0][key] == null || valueOf(first, key) == null);
  if (keys.length === 0 || missing)
    throw new InputError(
      `${missing ? `"${missing}" is not in both files` : `${path} shares no id with the rows`}. Name the fields that both have with --join.`,
    );
  const keyOf = (get: (key: string) => unknown): string =>
    JSON.stringify(keys.map((key) => String(get(key))));

  // The judge is named by the first field under which no row is labelled twice.
  const judgesBy = (field?: string): Map<string, Line[]> =>
    grouped(lines, (line) => (field ? String(line[field]) : basename(path)));
  const judges = [...SOURCE_FIELDS.filter((field) => field in lines[0]), undefined]
    .map(judgesBy)
    .find((parts) =>
      [...parts.values()].every(
        (part) => new Set(part.map((line) => keyOf((key) => line[key]))).size === part.length,
      ),
    );
  if (!judges)
    throw new InputError(
      `${path} has several lines for one ${keys.join(" and ")}, and no field such as "judge" that tells them apart. Name more fields with --join.`,
    );
  return [...judges].map(([name, part]) => {
    const labels = new Map(part.map((line) => [keyOf((key) => line[key]), line[labelField]]));
    return {
      name,
      labelsOf(example) {
        const given = labels.get(keyOf((key) => valueOf(example, key))) as
          Record<number, unknown> | null | undefined;
        if (typeof given !== "object" || given === null) return undefined;
        const placeOf = (step: number): number =>
          Array.isArray(given) ? step : (example.run?.moves[step].message ?? step);
        return example.attempts[0].steps.map((_, step) => labelOf(given[placeOf(step)]));
      },
    };
  });
}

function labelOf(value: unknown): LabelValue | null {
  if (typeof value === "boolean") return value ? 1 : -1;
  return ([1, 0, -1] as const).find((label) => String(value).replace("+", "") === String(label)) ?? null;
}

async function linesIn(path: string): Promise<Line[]> {
  const lines: Line[] = [];
  for await (const batch of (await openContainer(path, {})).batches()) {
    for (const record of batch) {
      try {
        const line = parseRecord(record);
        // Reasons may be long, and play no part.
        if (isObject(line))
          lines.push(
            Object.fromEntries(
              Object.entries(line).filter(
                ([key, value]) =>
                  LABEL_FIELDS.includes(key) || (typeof value !== "object" && String(value).length < 200),
              ),
            ),
          );
      } catch (error) {
        if (!(error instanceof RowError)) throw error;
        throw new InputError(`Cannot read ${path}, line ${record.line}: ${error.message}`);
      }
    }
  }
  return lines;
}
