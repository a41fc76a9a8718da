import { BY_COLUMNS, isColumnar, rowsAt } from "../containers/nested";
import { isSimpleEvals, SIMPLE_EVALS_ROWS } from "../containers/simple-evals";
import { isObject, keysOf, revived } from "../formats/fields";
import { PROBLEM_KEYS } from "../formats/format";
import { fieldsOf, isRow, RowReader } from "../formats/row-reader";
import { TOOLS } from "../formats/tools";
import { isConversation } from "../formats/turns";
import { isBfclLog } from "../runs/bfcl";
import { isSdkEvent } from "../runs/sdk-events";
import { isSpan } from "../runs/spans";
import type { ReadOptions } from "../types";
import { UnknownShapeError } from "../unknown-shape";
import { orNothing } from "./columns";
import { NAMES, wordsOf } from "./names";
import { shareOf } from "./texts";

const DEEPEST = 4;
const ROWS_LOOKED_AT = 20;
const MOST_CANDIDATES = 30;
/** Examples in a prompt, and a tool's settings, look like rows. */
const NEVER_ROWS = /config|few.?shot|demonstration|^(?:demos|events|tools|reductions)$/i;

type Branch = [path: string[], value: unknown];

/** The path to the rows, if `holder` is a wrapper around rows rather than a row itself. */
export function findRows(holder: unknown, options: ReadOptions): string | undefined {
  if (isSimpleEvals(holder)) return SIMPLE_EVALS_ROWS;
  if (isColumnar(holder)) return BY_COLUMNS;
  const candidates = collectionsIn(holder);
  if (candidates.length === 0) return undefined;
  const own = ownReadingOf(holder, candidates, options);
  const found = own.isFromKnownTool ? [] : candidates.filter((path) => areRows(holder, path, own, options));
  const siblings = found.filter(
    (path) => !path.includes("*") && path.replace(/[^.]+$/, "") === found[0].replace(/[^.]+$/, ""),
  );
  return siblings.length > 1 ? siblings.join(",") : found[0];
}

/** What the holder would be as a row itself. */
interface Own {
  problem?: string;
  /** The path of its solution. */
  text?: string;
  hasProblemKey: boolean;
  isFromKnownTool: boolean;
}

function ownReadingOf(holder: unknown, collections: string[], options: ReadOptions): Own {
  const reader = readingOf([holder], options);
  const { prompt = [""], response, samples } = reader?.usual?.fields ?? {};
  const facts = {
    hasProblemKey: fieldsOf(holder).keyOf(...PROBLEM_KEYS) !== undefined,
    isFromKnownTool: reader?.isFromKnownTool ?? false,
  };
  // A list of one row passes for a row's own fields.
  if (!reader || collections.some((path) => prompt[0].startsWith(`${path}.`))) return facts;
  return { ...facts, problem: problemsOf(reader, [holder])[0], text: (samples ?? response)?.[0] };
}

function areRows(holder: unknown, path: string, own: Own, options: ReadOptions): boolean {
  // The values of `{ chosen, rejected }` are alike too, but its keys are no ids.
  if (path === "*" && own.text && !/[.\d]/.test(own.text)) return false;
  const rows = orNothing(() => rowsAt(withoutOwnTexts(holder), path))?.slice(0, ROWS_LOOKED_AT) ?? [];
  if (!own.hasProblemKey && rows.some((row) => TOOLS.some(({ matches }) => matches(fieldsOf(row)))))
    return true;
  const holdsOwnText = keysOf(path).every(
    (key, at) => key === "*" || key === (keysOf(own.text ?? "")[at] ?? key),
  );
  if (own.problem !== undefined && !holdsOwnText) return false;

  const reader = readingOf(rows, options);
  if (!reader) return !own.hasProblemKey;
  const asked = reader.usual?.fields.prompt?.[0];
  if (own.hasProblemKey && asked && !NAMES.problem.test(wordsOf(asked))) return false;
  // Samples that each repeat the prompt are still one row's.
  const problems = problemsOf(reader, rows);
  const repeatsOwn =
    own.problem !== undefined && own.problem.length > 20 && problems[0]?.includes(own.problem);
  const mayBeSamples = own.hasProblemKey || (repeatsOwn && rows.length > 1 && !path.endsWith("*"));
  return problems.length > (mayBeSamples ? 1 : 0);
}

/** Where no collection can be read: the longest, so that its fields can be named by hand. */
export function longestCollection(holder: unknown): string | undefined {
  const sizeOf = (path: string): number => JSON.stringify(orNothing(() => rowsAt(holder, path)) ?? []).length;
  const [longest] = collectionsIn(holder).sort((a, b) => sizeOf(b) - sizeOf(a));
  return longest && sizeOf(longest) * 2 > JSON.stringify(holder).length ? longest : undefined;
}

/** Paths to lists of objects, and to objects whose values are alike; the shallowest first. */
export function collectionsIn(holder: unknown): string[] {
  const found: string[] = [];
  let level: Branch[] = [[[], holder]];
  for (let depth = 0; depth <= DEEPEST && found.length < MOST_CANDIDATES; depth++) {
    level = level.flatMap(([path, value]): Branch[] => {
      if (Array.isArray(value) || isColumnar(value)) {
        const holdsRows = isColumnar(value) || (isRow(value[0]) && !isConversation(value) && !isLog(value));
        if (holdsRows && path.at(-1) !== "*") found.push(path.join(".") || "*");
        return [];
      }
      if (!isObject(value)) return [];
      const entries = Object.entries(value).filter(([key]) => !NEVER_ROWS.test(key) && !/[,*]/.test(key));
      const named = entries.slice(0, 50).map(([key, each]): Branch => [[...path, key], each]);
      if (!areAlike(Object.values(value))) return named;
      // A few lists under plain words, such as "train" and "test", are streamed by name.
      const isSplit = ([key, each]: [string, unknown]): boolean =>
        typeof each !== "object" || (/^[a-z_]+$/i.test(key) && Array.isArray(each) && !isConversation(each));
      const isFew = entries.length <= 8 && entries.every(isSplit);
      if (isFew) return named;
      found.push([...path, "*"].join("."));
      return entries.slice(0, 1).map(([, each]) => [[...path, "*"], each]);
    });
  }
  return found.slice(0, MOST_CANDIDATES);
}

/** Spans and events are the parts of one trajectory. */
const isLog = (items: unknown): boolean =>
  Array.isArray(items) &&
  isObject(items[0]) &&
  (isSdkEvent(items[0]) || (isSpan(items[0]) && isConversation(revived(items))) || isBfclLog(items));

function areAlike(values: unknown[]): boolean {
  const rows = values
    .slice(0, ROWS_LOOKED_AT)
    .map((value) => (Array.isArray(value) && !isConversation(value) ? value[0] : value));
  const keysIn = (row: unknown): string[] => Object.keys(fieldsOf(row).raw);
  const first = keysIn(rows.find(isRow));
  return (
    shareOf(rows, (row) => isRow(row) && shareOf(keysIn(row), (key) => first.includes(key)) >= 0.5) >= 0.6
  );
}

/** Undefined where the rows can be read, but in two ways. */
function readingOf(rows: unknown[], options: ReadOptions): RowReader | undefined {
  try {
    return new RowReader(rows, options);
  } catch (error) {
    if (!(error instanceof UnknownShapeError)) throw error;
  }
}

/** The different problems that are read from the rows. */
function problemsOf(reader: RowReader, rows: unknown[]): string[] {
  if (!reader.usual) return [];
  return [...new Set(rows.flatMap((row) => orNothing(() => reader.read(row).problem) || []))];
}

/** Rows inherit what their holder says, but here they must have a problem of their own. */
function withoutOwnTexts(holder: unknown): unknown {
  return isObject(holder)
    ? Object.fromEntries(Object.entries(holder).filter(([, value]) => typeof value === "object"))
    : holder;
}
