import { basename, join } from "node:path";
import { seriesOf } from "../../datasets/containers/folder";
import { collectionsIn } from "../../datasets/evidence/find-rows";
import { isObject, revived } from "../../datasets/formats/fields";
import { fieldsOf, isRow } from "../../datasets/formats/row-reader";
import { isConversation } from "../../datasets/formats/turns";
import { filesOf, openDataset, UnknownShapeError } from "../../datasets/open";
import { reasonsOf } from "../../datasets/reading-words";
import { withSavedReading } from "../../datasets/saved-reading";
import { openSeries } from "../../datasets/series";
import type { ReadOptions, Row } from "../../datasets/types";
import { InputError } from "../../support/errors";
import { excerpt, count } from "../../support/words";
import type { FieldNode, FieldPreview } from "./types";

const PREVIEWED_ROWS = 3;
const DEEPEST = 6;
const MOST_KEYS = 60;

/** A real row of a file as a tree, and what the options make of the first rows. */
export async function previewFields(path: string, given: ReadOptions): Promise<FieldPreview> {
  // A saved choice that is damaged can be replaced from here.
  const { options, savedIn } = await withSavedReading(path, given).catch(() => ({
    options: given,
    savedIn: path,
  }));
  const read = savedIn ? { ...options, ignoresSaved: true } : options;
  const preview: FieldPreview = { read, tree: [], collections: [], rows: [] };
  try {
    const dataset = await openDataset(path, read);
    preview.reading = dataset.reading;
    preview.reasons = reasonsOf(dataset.reading);
    for await (const row of dataset.rows({})) if (preview.rows.push(previewOf(row)) === PREVIEWED_ROWS) break;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { question = error.message, choices = [] } = error instanceof UnknownShapeError ? error : {};
    preview.problem = { message: question, choices };
  }
  return { ...preview, ...(await treeOf(path, read).catch(() => undefined)) };
}

function previewOf(row: Row): FieldPreview["rows"][number] {
  if ("error" in row) return { error: row.error };
  const { problem, attempts, goldAnswer } = row.example;
  const [{ steps, firstError }] = attempts;
  return {
    problem: excerpt(problem, 300),
    steps: steps.map((step) => excerpt(step, 160)),
    attempts: attempts.length,
    goldAnswer,
    firstError,
  };
}

/** Of the row that has the most in it, from the longest series of a folder. */
async function treeOf(path: string, read: ReadOptions): Promise<Pick<FieldPreview, "tree" | "collections">> {
  const names = (await filesOf(path))?.map(({ name }) => name);
  const [longest] = seriesOf(names ?? []).sort((a, b) => b.length - a.length);
  const files = longest?.map((name) => ({ name, path: join(path, name) })) ?? [
    { name: basename(path), path },
  ];
  const { sample, holder, isDocument } = await openSeries(files, read, false);
  const rows = sample.filter(isRow).map((row) => fieldsOf(row).raw);
  const filled = (row: object): number =>
    Object.values(row).filter((value) => value != null && value !== "").length;
  const [fullest = {}] = rows.toSorted((a, b) => filled(b) - filled(a));
  return isDocument
    ? { tree: [], collections: [] }
    : { tree: childrenOf(fullest, "", 0), collections: collectionsIn(holder) };
}

function childrenOf(value: unknown, path: string, depth: number): FieldNode[] {
  if (depth >= DEEPEST) return [];
  const node = (key: string, inner: unknown, its: string): FieldNode =>
    nodeOf(key, revived(inner), its, depth + 1);
  if (isObject(value)) {
    const entries = Object.entries(value).filter(([key]) => key !== "");
    return entries.slice(0, MOST_KEYS).map(([key, inner]) => node(key, inner, path ? `${path}.${key}` : key));
  }
  if (!Array.isArray(value) || !value.some((item) => typeof item === "object" || typeof item === "string"))
    return [];
  // One key of every item; and the first items and the last, each on its own.
  const keys = isObject(value[0]) && !isConversation(value) ? Object.keys(value[0]).slice(0, MOST_KEYS) : [];
  const picks = keys.map((key) => ({
    ...node(
      `${key} of each`,
      value.map((item) => item?.[key]),
      `${path}.${key}`,
    ),
    children: [],
  }));
  const places = value.length > 3 ? [0, 1, -1] : [...value.keys()];
  return [...picks, ...places.map((at) => node(at < 0 ? "last" : `[${at}]`, value.at(at), `${path}[${at}]`))];
}

function nodeOf(key: string, value: unknown, path: string, depth: number): FieldNode {
  const children = childrenOf(value, path, depth);
  if (isObject(value)) return { key, path, children, holds: "object", sample: "" };
  const shown = (each: unknown): string =>
    excerpt(typeof each === "string" ? each : JSON.stringify(each ?? null), 140);
  if (!Array.isArray(value)) return { key, path, children, holds: "value", sample: shown(value) };
  const items = value
    .slice(0, 8)
    .map((item) => shown(isConversation(value) ? (item?.role ?? item?.from) : item))
    .join(" · ");
  return {
    key,
    path,
    children,
    holds: "list",
    sample: excerpt(`${count(value.length, "item")}${items && ": "}${items}`, 140),
  };
}
