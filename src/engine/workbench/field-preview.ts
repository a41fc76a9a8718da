import { openContainer } from "../../datasets/containers/open";
import { readExample } from "../../datasets/formats";
import { isObject } from "../../datasets/formats/fields";
import { sampleRows } from "../../datasets/open";
import { RowError } from "../../datasets/row-error";
import type { ReadOptions } from "../../datasets/types";
import { excerpt } from "../../support/words";
import type { FieldPreview } from "./types";

const PREVIEWED_ROWS = 3;
const MOST_FIELDS = 200;

/** What a file's rows hold, and what a mapping would make of them. */
export async function previewFields(path: string, options: ReadOptions): Promise<FieldPreview> {
  const { values, firstError } = await sampleRows(await openContainer(path, options));
  if (values.length === 0) return { fields: [], rows: [{ error: firstError ?? "The file has no rows." }] };
  const samples = new Map<string, string>();
  for (const value of values.slice(0, 20)) collectFields(value, "", samples);
  return {
    fields: [...samples].map(([path, sample]) => ({ path, sample })),
    rows: values.slice(0, PREVIEWED_ROWS).map((value) => {
      try {
        const { problem, attempts, goldAnswer } = readExample(value, { zeroLabel: "neutral", ...options });
        return {
          problem: excerpt(problem, 300),
          steps: attempts[0].steps.map((step) => excerpt(step, 160)),
          goldAnswer,
        };
      } catch (error) {
        if (error instanceof RowError) return { error: error.message };
        throw error;
      }
    }),
  };
}

function collectFields(value: unknown, path: string, samples: Map<string, string>): void {
  if (value == null || samples.size >= MOST_FIELDS) return;
  if (isObject(value)) {
    for (const [key, inner] of Object.entries(value))
      collectFields(inner, path ? `${path}.${key}` : key, samples);
    return;
  }
  if (path && !samples.has(path))
    samples.set(path, excerpt(typeof value === "string" ? value : JSON.stringify(value), 80));
  if (!Array.isArray(value) || !isObject(value[0])) return;
  // In a list of objects: one key of every item, or the keys of the first or the last.
  for (const key of Object.keys(value[0]))
    collectFields(
      value.map((item) => item?.[key]),
      `${path}.${key}`,
      samples,
    );
  collectFields(value[0], `${path}[0]`, samples);
  if (value.length > 1) collectFields(value.at(-1), `${path}[-1]`, samples);
}
