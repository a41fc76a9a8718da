import { Fields, isObject, isScalar, normalKey, revived } from "../formats/fields";
import { PROBLEM_KEYS } from "../formats/format";
import { decodedReply } from "../formats/json-reply";
import { holdsReply, isMessage, isParts, unwrapped } from "../formats/replies";
import { samplesIn } from "../formats/samples";
import { isConversation, readPrompt, readResponse, transcriptOf, turnsOf } from "../formats/turns";
import { isAgentRun } from "../runs/dialects";
import { NAMES, wordsOf } from "./names";
import { isWorked, shareOf, squeezed } from "./texts";

const DEEPEST = 5;
const MOST_COLUMNS = 300;
const MOST_ITEMS = 2000;
/** Of the rows that have a value. Texts are costly to look at, and a few dozen say enough. */
const ROWS_LOOKED_AT = 40;

/** "chat" has the user's turns in it, "list" has texts, and "numbers" has anything else. */
type Kind = "text" | "chat" | "list" | "numbers" | "agent";

/** The values that the first rows have under one path. */
export class Column {
  readonly words: string;
  /** Its last key, in normal form. */
  readonly name: string;
  readonly isNested: boolean;
  readonly kind: Kind;
  /** For each row; undefined where it has none. */
  readonly values: unknown[];
  readonly present: unknown[];
  /** By row: one text, or one for each item of a list. A chat gives its last reply, or else its problem. */
  readonly texts = new Map<number, string[]>();
  /** The share of rows in which it is more than an answer or a name. */
  readonly worked: number;

  constructor(
    readonly path: string,
    private readonly rows: Fields[],
  ) {
    this.words = wordsOf(path);
    this.isNested = /[.[]/.test(path) && !rows.some((row) => row.has(normalKey(path)));
    this.name = normalKey(this.isNested ? path.split(".").at(-1)! : path);
    this.values = rows.map((row) => row.at(path));
    this.present = this.values.filter((value) => value !== undefined);
    this.kind =
      commonest(this.present.slice(0, ROWS_LOOKED_AT).flatMap((value) => kindOf(value) ?? [])) ?? "text";
    for (const [row, value] of this.values.entries()) {
      const texts = this.texts.size < ROWS_LOOKED_AT && value !== undefined ? textsOf(value) : [];
      if (texts.some(Boolean)) this.texts.set(row, texts);
    }
    this.worked = shareOf(this.lists, (list) => isWorked(list.join("\n")));
  }

  /** Another path in the same rows. */
  beside(path: string): Column {
    return new Column(path, this.rows);
  }

  get lists(): string[][] {
    return [...this.texts.values()];
  }

  /** Whether it is at the top of the row, under one of these keys. */
  is(...keys: string[]): boolean {
    return !this.isNested && keys.includes(this.name);
  }

  share(test: (text: string) => boolean): number {
    return shareOf(this.lists, (list) => list.some(test));
  }

  get isConstant(): boolean {
    const [first, ...rest] = this.present.slice(0, ROWS_LOOKED_AT).map((value) => JSON.stringify(value));
    return rest.length > 0 && rest.every((value) => value === first);
  }

  /** In a chat: the assistant has the last word. */
  get hasReply(): boolean {
    const ends = (value: unknown): boolean =>
      typeof value === "string" || orNothing(() => turnsOf(value, ""))?.at(-1)?.role === "assistant";
    return this.present.slice(0, ROWS_LOOKED_AT).map(revived).some(ends);
  }

  /** Its items are lists themselves, or have steps of their own. */
  get hasDepth(): boolean {
    const isDeep = (item: unknown): boolean => Array.isArray(item) || new Fields(item).has("steps");
    return this.present.some((value) => [unwrapped(value)].flat().some(isDeep));
  }

  /** A row has several replies from the assistant, though not in a plain list. */
  get hasAlternatives(): boolean {
    return this.present.some((value) => samplesIn(value).length > 1);
  }

  /** Its items are whole conversations. */
  get hasChats(): boolean {
    return this.kind === "list" && kindOf(samplesIn(this.present[0])[0]) === "chat";
  }

  /** An API or a chat says that the assistant wrote it. */
  get isSpoken(): boolean {
    const value = revived(this.present[0]);
    return [value].flat(2).some((item) => isMessage(revived(item))) || isParts(value) || this.kind === "chat";
  }

  /** Whether `other` says all that this says, row by row. A list may have a few items that are worded otherwise. */
  isWithin(other: Column): boolean {
    const shared = [...this.texts].filter(([row]) => other.texts.has(row)).slice(0, 8);
    const isFound = ([row, texts]: [number, string[]]): boolean => {
      const whole = squeezed(other.texts.get(row)!.join("\n"));
      return shareOf(texts.slice(0, 30), (text) => whole.includes(squeezed(text))) > 0.6;
    };
    return shareOf(shared, isFound) > 0.7;
  }
}

/** Every path that leads to a text, a message, a list or a number. */
export function columnsOf(rows: Fields[]): Column[] {
  const paths = new Map<string, string>();
  function visit(holder: unknown, path: string, depth: number): void {
    const value = revived(holder);
    if (value == null || /(?:^|\.)$/.test(path) || paths.size >= MOST_COLUMNS) return;
    const items = Array.isArray(value) ? value.slice(0, 8).filter(isObject) : [];
    const isWhole =
      isJsonReply(holder, value, path) ||
      isMessage(value) ||
      isParts(value) ||
      isConversation(value) ||
      isAgentRun(value);
    const inner = isWhole ? [] : isObject(value) ? [value] : items;
    // A reply that is JSON, such as a call of a function, is a text unless it has working inside.
    const isText =
      typeof holder === "string" &&
      isObject(value) &&
      !Object.values(value)
        .flat()
        .some((each) => typeof each === "string" && isWorked(each));
    // A field for each step is one list.
    const whole = /^(?:.*\W)?\w*steps?[\W_]?\d+$/i.test(path) ? path.replace(/\d+$/, "*") : path;
    if ((inner.length === 0 || items.some(isSample) || isText) && !paths.has(normalKey(whole)))
      paths.set(normalKey(whole), whole);
    if (depth >= DEEPEST) return;
    for (const object of inner) {
      for (const [key, each] of Object.entries(object))
        if (items.length === 0 || !Array.isArray(each) || !isObject(each[0]) || isConversation(each))
          visit(each, `${path}.${key}`, depth + 1);
    }
  }
  for (const row of rows) for (const [key, value] of Object.entries(row.raw)) visit(value, key, 1);
  return [...paths.values()].map((path) => new Column(path, rows));
}

/** A reply that gives its reasoning and its answer as JSON is one text, which is decoded when it is read. */
function isJsonReply(holder: unknown, value: unknown, path: string): boolean {
  if (typeof holder !== "string" || !isObject(value) || !NAMES.reply.test(wordsOf(path))) return false;
  const keys = new Fields(value);
  return Boolean(
    keys.keyOf("answer", "final_answer") && !keys.keyOf(...PROBLEM_KEYS) && decodedReply(holder),
  );
}

const isSample = (item: unknown): boolean => holdsReply(item) || new Fields(item).has("steps");

/** Undefined for an empty list, which could be anything. */
function kindOf(holder: unknown): Kind | undefined {
  const value = unwrapped(holder);
  if (isObject(value) && isAgentRun(value.output)) return "agent";
  if (!Array.isArray(value)) return typeof value === "string" && transcriptOf(value) ? "chat" : "text";
  if (value.length === 0) return undefined;
  if (isAgentRun(value)) return "agent";
  if (isConversation(value))
    return orNothing(() => turnsOf(value, ""))?.some(({ role }) => role === "user") ? "chat" : "text";
  if (isParts(value)) return "text";
  return value.flat().some((item) => typeof item === "string" || isObject(item)) ? "list" : "numbers";
}

function textsOf(holder: unknown): string[] {
  const value = unwrapped(holder);
  const textOf = (item: unknown): string => {
    const steps = isObject(item) && !holdsReply(item) ? new Fields(item).get("steps") : item;
    if (Array.isArray(steps) && !isObject(steps[0])) return steps.filter(isScalar).join("\n");
    return typeof item === "boolean"
      ? String(item)
      : (orNothing(() => readResponse(item, "").text) ?? orNothing(() => readPrompt(item, "").problem) ?? "");
  };
  return kindOf(value) === "list"
    ? (value as unknown[]).slice(0, MOST_ITEMS).map(textOf)
    : [textOf(typeof holder === "string" && !Array.isArray(value) ? holder : value)];
}

/** Whatever is wrong with a row is told when that row is read, not while evidence is gathered. */
export function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function commonest<T>(items: T[]): T | undefined {
  const countOf = (item: T): number => items.filter((each) => each === item).length;
  return [...new Set(items)].sort((a, b) => countOf(b) - countOf(a))[0];
}
