import { LRUCache } from "lru-cache";
import { count } from "../../support/words";
import { LABEL_KEYS } from "../evidence/choose-labels";
import { columnsOf, orNothing } from "../evidence/columns";
import { fieldsInUse, otherFieldsOf, unreadOf } from "../evidence/describe";
import { reasonsFor } from "../evidence/reasons";
import { warningsAbout } from "../evidence/self-check";
import { RowError } from "../row-error";
import { offeredTools, TOOL_PATHS } from "../runs/offered-tools";
import { type Example, NO_FIELD, type Reading, type ReadOptions } from "../types";
import { UnknownShapeError } from "../unknown-shape";
import { withinLimits } from "./attempts";
import { type ChosenFormat, chooseFormat } from "./chosen-format";
import { Fields, isObject, isScalar, normalKey, wordOf } from "./fields";
import { FIXED_FORMATS } from "./fixed";
import { ANSWER_KEYS, type Format, ID_KEYS } from "./format";
import { goldOf } from "./gold";
import { imagesOf } from "./images";
import { applyLengthLimit, tokensOf } from "./length-limit";
import { addOtherFields } from "./other-fields";
import { prm800k } from "./prm800k";
import { isMessage } from "./replies";
import { stopReasonInRow } from "./stop-reasons";
import { isConversation } from "./turns";

/** Rows that have the same keys, or some of them. */
interface Kind {
  keys: Set<string>;
  rows: Fields[];
  format?: ChosenFormat;
}

const MOST_KINDS = 8;

/** Turns a file's rows into examples. All is decided from the first rows, so a row reads alike whenever it is read. */
export class RowReader {
  /** The format of most rows; undefined if none can be read. */
  readonly usual: Format | undefined;
  private readonly options: ReadOptions;
  private readonly rows: Fields[];
  private readonly fixed: Format[];
  private readonly kinds: Kind[];
  private readonly lateFormats = new LRUCache<string, { format?: Format }>({ max: 200 });
  private readonly usedPaths = new WeakMap<Format, Set<string>>();

  constructor(sample: unknown[], options: ReadOptions) {
    this.rows = sample.filter(isRow).map(fieldsOf);
    this.options = options;
    this.fixed = fixedFormatsFor(this.rows, options);
    this.kinds = kindsOf(this.rows.filter((row) => !this.fixedFormatOf(row)));
    for (const kind of this.kinds) {
      try {
        kind.format = this.formatFor(kind.rows);
      } catch (error) {
        // A few odd rows are not worth a question about the whole file, and one that trips the evidence is left out of it.
        if (!(error instanceof UnknownShapeError))
          kind.format = this.formatFor(kind.rows.filter((row) => !trips(() => chooseFormat([row], options))));
        else if (kind.rows.length * 10 >= this.rows.length) throw error;
      }
    }
    const formats = this.rows.flatMap((row) => this.fixedFormatOf(row) ?? this.kindOf(row)?.format ?? []);
    const uses = (format: Format): number => formats.filter((each) => each === format).length;
    this.usual = [...new Set(formats)].sort((a, b) => uses(b) - uses(a))[0];
    const labels = [...(this.usual?.fields.labels ?? []), ...LABEL_KEYS];
    const hasMinusOne = this.rows.some((row) => labels.some((path) => hasMinusOneLabel(row.at(path))));
    this.options = { ...options, zeroLabel: options.zeroLabel ?? (hasMinusOne ? "neutral" : undefined) };
  }

  get isFromKnownTool(): boolean {
    return this.kinds.some(({ format }) => format === this.usual && format?.isFromKnownTool);
  }

  /** Throws a RowError. */
  read(value: unknown): Example {
    if (!isRow(value)) throw new RowError("the row should be a JSON object");
    return this.exampleOf(fieldsOf(value));
  }

  describe(): Reading {
    const format = this.usual!;
    const chosen = this.kinds.find((kind) => kind.format === format)?.format;
    const rows = this.rows.filter((row) => orNothing(() => this.formatOf(row)) === format);
    const fields = fieldsInUse(this.fieldsOf(format), rows);
    if ((chosen?.layout.isChat && !chosen.layout.runs) || chosen?.layout.isOneText)
      fields.prompt = fields.response ?? fields.samples;
    const examples = rows.slice(0, 40).flatMap((row) => orNothing(() => this.exampleOf(row)) ?? []);
    const other = otherFieldsOf(examples.slice(0, 20));
    const ofRun = chosen?.layout.runs ? [...TOOL_PATHS, "history"] : [];
    const { unread, warnings } = unreadOf(
      (chosen?.columns ?? columnsOf(rows)).filter(
        ({ path }) => !ofRun.some((each) => `${path}.`.startsWith(`${each}.`)),
      ),
      { fields, other },
      format.noise,
    );
    const isKnown = !chosen || chosen.isFromKnownTool || chosen.layout.runs || this.options.problemsOnly;
    const others = this.kinds.flatMap(({ format: each, rows }) => {
      if (!each || each === format || sameText(each, format)) return [];
      const path = (each.fields.samples ?? each.fields.response)?.[0];
      return path
        ? `${count(rows.length, "row")} of the first ${this.rows.length} have other keys; there "${path}" is rated.`
        : [];
    });
    const doubts = warningsAbout(examples, fields, chosen !== undefined);
    if (
      this.options.tokenLimit &&
      examples.some((each) => each.attempts.some((one) => tokensOf(each, one) === undefined))
    )
      doubts.push(
        "The file has no token counts, so they are estimated from the text. A reply near the token limit counts as truncated if it stops in mid-sentence.",
      );
    return {
      shape: format.name,
      fields,
      firstErrorBase: fields.firstError && (chosen?.layout.firstErrorBase ?? 0),
      other,
      unread,
      warnings: [...(chosen?.warnings ?? []), ...(isKnown ? [] : warnings), ...others, ...doubts],
      reasons: reasonsFor({ fields, shape: format.name }, this.options.mapping, chosen),
    };
  }

  private exampleOf(row: Fields): Example {
    const format = this.formatOf(row);
    const example = Object.assign(this.detailsOf(row, format), format.read(row, this.options));
    if (!this.options.problemsOnly) withinLimits(example);
    addOtherFields(example, row.raw, this.pathsUsedBy(format), format.fields.samples !== undefined);
    const { attempts } = example;
    if (attempts.length === 1 && !attempts[0].stopReason) {
      const stopReason = stopReasonInRow(row.raw);
      if (stopReason) attempts[0].stopReason = stopReason;
    }
    for (const { run } of attempts) if (run) run.tools = offeredTools(row, example.conversation ?? []);
    if (this.options.tokenLimit ?? this.options.characterLimit) applyLengthLimit(example, this.options);
    return example;
  }

  /** A row in none of the file's shapes is judged alone. Failing that, the usual format says what it lacks. */
  private formatOf(row: Fields): Format {
    const known =
      this.fixedFormatOf(row) ??
      this.kindOf(row)?.format ??
      this.kinds.find(({ format }) => format?.matches(row))?.format;
    if (known) return known;
    try {
      const outline = outlineOf(row);
      if (!this.lateFormats.has(outline)) this.lateFormats.set(outline, { format: this.formatFor([row]) });
      const format = this.lateFormats.get(outline)!.format ?? this.usual;
      if (format) return format;
    } catch (error) {
      throw error instanceof UnknownShapeError ? new RowError(error.message.replace(/\s+/g, " ")) : error;
    }
    throw new RowError("the row has no problem and solution under the usual keys");
  }

  /** A row whose response is missing must not have its reference solution rated in its place. */
  private formatFor(rows: Fields[]): ChosenFormat | undefined {
    const format = chooseFormat(rows, this.options);
    const text = format && (format.fields.samples ?? format.fields.response)?.[0];
    const passedOver = this.kinds.find(
      (kind) =>
        text &&
        kind.format?.fields.prompt?.[0] === format.fields.prompt?.[0] &&
        kind.format?.columns.some(({ path }) => path === text) &&
        !sameText(kind.format, format),
    );
    return passedOver?.format ?? format;
  }

  private fixedFormatOf(row: Fields): Format | undefined {
    return this.fixed.find((format) => format.matches(row));
  }

  private kindOf(row: Fields): Kind | undefined {
    const keys = Object.keys(row.raw);
    return this.kinds.find((kind) => keys.every((key) => kind.keys.has(key)));
  }

  private fieldsOf(format: Format): Reading["fields"] {
    if (format.readsDetails) return format.fields;
    const { id, answer } = this.options.mapping ?? {};
    const paths = (named: string | undefined, usual: string[]): string[] =>
      named === NO_FIELD ? [] : named ? [named] : usual;
    return { id: paths(id, ID_KEYS), answer: paths(answer, ANSWER_KEYS), ...format.fields };
  }

  private pathsUsedBy(format: Format): Set<string> {
    let used = this.usedPaths.get(format);
    if (!used) {
      // Verdicts are worth sorting by, and so is every id but the one that names the row.
      const { correct: _correct, id, samples = [], ...rest } = this.fieldsOf(format);
      const hasObjects = (path: string): boolean =>
        this.rows.some((row) => isObject([row.at(path)].flat()[0]));
      const paths = [...Object.values(rest).flat(), ...samples.filter((path) => !hasObjects(path))];
      const numbered = paths.flatMap((path) =>
        path.endsWith("*") ? Array.from({ length: 100 }, (_, at) => path.slice(0, -1) + at) : [],
      );
      const ownId = id?.find((path) => this.rows.some((row) => row.at(path) !== undefined)) ?? "id";
      this.usedPaths.set(
        format,
        (used = new Set([...paths, ...numbered, ownId, ...(format.noise ?? [])].map(normalKey))),
      );
    }
    return used;
  }

  private detailsOf(row: Fields, format: Format): Omit<Example, "kind" | "problem" | "attempts"> {
    const first = (paths: string[] = []): unknown =>
      paths.map((path) => row.at(path)).find((each) => each !== undefined);
    const { id: idPaths, answer } = format.readsDetails ? {} : this.fieldsOf(format);
    const id = first(idPaths);
    return {
      id: isScalar(id) ? id : null,
      goldAnswer: goldOf(first(answer)),
      domain: row.optionalText("domain", "dataset", "data_source", "source"),
      subset: row.optionalText("subset", "category_path", "category", "subject"),
      images: imagesOf(row, [...(format.fields.prompt ?? []), ...(format.fields.response ?? [])]),
    };
  }
}

/** OpenAI's script for parallel requests writes each as `[request, response, metadata]`. */
const isExchange = (value: unknown): value is unknown[] =>
  Array.isArray(value) && isObject(value[0]) && isMessage(value[1]);

export const isRow = (value: unknown): boolean =>
  isObject(value) || isConversation(value) || isExchange(value);

export function fieldsOf(value: unknown): Fields {
  if (isConversation(value)) return new Fields({ messages: value });
  return new Fields(
    isExchange(value) ? { request: value[0], response: value[1], metadata: value[2] } : value,
  );
}

function fixedFormatsFor(
  rows: Fields[],
  { mapping = {}, problemsOnly, firstErrorBase }: ReadOptions,
): Format[] {
  const { id: _id, answer: _answer, ...shape } = mapping;
  if (Object.values(shape).some(Boolean)) return [];
  return (problemsOnly ? [prm800k] : FIXED_FORMATS).filter((format) => {
    if (firstErrorBase === 1 && format.fields.firstError) return false;
    const matching = rows.filter(format.matches);
    return matching.length === 0 || !format.isRefutedBy?.(matching);
  });
}

/** The commonest first. A row that only lacks some of another's keys is of its kind. */
function kindsOf(rows: Fields[]): Kind[] {
  const kinds: Kind[] = [];
  const keysOf = (row: Fields): string[] => Object.keys(row.raw);
  for (const row of rows.toSorted((a, b) => keysOf(b).length - keysOf(a).length)) {
    const kind = kinds.find(({ keys }) => keysOf(row).every((key) => keys.has(key)));
    if (kind) kind.rows.push(row);
    else kinds.push({ keys: new Set(keysOf(row)), rows: [row] });
  }
  return kinds.sort((a, b) => b.rows.length - a.rows.length).slice(0, MOST_KINDS);
}

/** Rows with the same keys, and values of the same kind and rough length, need their fields chosen only once. */
function outlineOf({ raw }: Fields): string {
  const kindOf = (value: unknown): string =>
    typeof value === "string"
      ? value.length < 40
        ? "short"
        : "long"
      : value === null
        ? "null"
        : Array.isArray(value)
          ? `list ${Math.min(value.length, 2)}`
          : typeof value;
  return JSON.stringify(Object.entries(raw).map(([key, value]) => [key, kindOf(value)]));
}

function trips(work: () => unknown): boolean {
  try {
    work();
    return false;
  } catch (error) {
    return !(error instanceof UnknownShapeError);
  }
}

function sameText(a: Format, b: Format): boolean {
  return String(a.fields.samples ?? a.fields.response) === String(b.fields.samples ?? b.fields.response);
}

/** A file that labels with +1, 0 and −1, rather than with 1 and 0. */
function hasMinusOneLabel(labels: unknown): boolean {
  return Array.isArray(labels) && labels.flat().some((label) => wordOf(label) === "-1");
}
