// The library's whole interface. It is shipped as the package's types, and every name in it is a promise.
// A failure is an Error whose `name` is "InputError" for bad input, or "RunError" for anything else.

/** Text, a list of chat messages, or a reply object of the OpenAI, Anthropic or Gemini API. */
export type Content = string | readonly object[] | object;

/** A file or a folder, or rows in memory in any shape that a file may have. */
export type Source = string | Iterable<object> | AsyncIterable<object>;

export type Value = string | number | boolean | null;

export interface SampleInput {
  problem?: Content;
  /** Null is an empty reply. */
  response: Content | null;
  /** The gold answer, or a reference solution that ends in it. */
  gold?: string | number | null;
  /** Whether the reply ran out of tokens, if you know. */
  truncated?: boolean;
}

export interface Grade {
  answer: string | null;
  /** Null where it cannot be told. That is not the same as wrong. */
  correct: boolean | null;
  /** Why `correct` is null. */
  reason?: string;
}

export interface Options {
  signal?: AbortSignal;
  /** Called with each warning, such as one on how a file was read. */
  onNotice?(message: string): void;
}

export interface ModelOptions extends Options {
  /** "auto", "cpu", "cuda", "cuda:1", "webgpu" and so on. */
  device?: string;
  /** For a server. By default, the environment variable MISSTEP_API_KEY. */
  apiKey?: string;
}

export interface Rating {
  model: string;
  /** True for the built-in model, whose scores only rank samples for a person to read. */
  triage: boolean;
  score: number | null;
  /** Counted from 0. */
  firstError: number | null;
  answer: string | null;
  correct: boolean | null;
  /** Why the model cannot judge this kind of text, if so. */
  lowConfidence?: string;
  steps: {
    text: string;
    /** The probability that the step is correct, or null with a `reason`. */
    score: number | null;
    reason?: string;
    /** What the exact checks prove wrong. `correctedAt` is the step in which the writer corrects it. */
    findings: { kind: string; message: string; correctedAt: number | null }[];
  }[];
}

/** Each names a field by its path, in place of the one that Misstep would choose. */
export interface ReadOptions {
  promptKey?: string;
  responseKey?: string;
  samplesKey?: string;
  answerKey?: string;
  correctKey?: string;
  rewardKey?: string;
  advantageKey?: string;
  rowsKey?: string;
}

export interface QueryOptions extends Options {
  /** A filter, such as `correct and not loop`. */
  where?: string;
  select?: string[];
  groupBy?: string[];
  /** A minus before a name puts the largest first. */
  orderBy?: string[];
  limit?: number;
}

/** A column's mean in a group, with its 95% interval. */
export interface Mean {
  mean: number | null;
  low: number | null;
  high: number | null;
  known: number;
}

export interface JudgeOptions extends ModelOptions {
  /** A chat model's name or folder, or a server's URL. */
  judge: string;
  where?: string;
}

/** A line of `misstep judge --json`. */
export interface Verdict {
  row: number;
  /** In a row with several samples, which one. */
  attempt?: number;
  verdict?: string | null;
  first_error?: number | null;
  /** In place of the verdict: why this sample failed. */
  error?: string;
  [field: string]: unknown;
}

export interface AskOptions extends JudgeOptions {
  /** The answers become the column `ask.NAME`. */
  name?: string;
  choices?: string[];
  scale?: [low: number, high: number];
  concurrency?: number;
}

export interface Answer {
  row: number;
  sample: number;
  name: string;
  value: Value;
  probability: number | null;
  reason: string;
  citations: { step: number | null; quote: string; found: boolean }[];
  /** Why there is no value, if the request failed. */
  error?: string;
}

export interface Dataset {
  /** What kind of file it was read as, such as "TRL completions". */
  readonly shape: string;
  readonly rows: number;
  readonly columns: { name: string; type: "boolean" | "number" | "text"; about: string }[];
  readonly warnings: string[];
  /** A line for each group: its values of `groupBy`, `samples`, and a `Mean` for each selected column. */
  query(options: QueryOptions & { groupBy: string[] }): Promise<Record<string, Value | Mean>[]>;
  /** A line for each matching sample, with `row`, `sample` and the selected columns. */
  query(options?: QueryOptions): Promise<Record<string, Value>[]>;
  /** Has a language model explain each solution's steps, or compare each pair. Nothing is stored beside the data. */
  judge(options: JudgeOptions): Promise<Verdict[]>;
  /** Has a language model answer a question about each sample. For a file, the answers are stored beside it. */
  ask(question: string, options: AskOptions): Promise<Answer[]>;
}

/** Finds a response's final answer and compares it with the gold answer. It needs no model. */
export function grade(sample: SampleInput): Promise<Grade>;

/** Scores each step and runs the exact checks. `model` is "builtin" unless given, and stays loaded until `close`. */
export function rate(sample: SampleInput, options?: ModelOptions & { model?: string }): Promise<Rating>;

export function openDataset(source: Source, options?: ReadOptions): Promise<Dataset>;

/** The same as `(await openDataset(source)).query(options)`. */
export function query(
  source: Source,
  options?: QueryOptions & ReadOptions,
): Promise<Record<string, Value | Mean>[]>;

/** The same as `(await openDataset(source)).judge(options)`. */
export function judge(source: Source, options: JudgeOptions & ReadOptions): Promise<Verdict[]>;

/** The same as `(await openDataset(source)).ask(question, options)`. */
export function ask(source: Source, question: string, options: AskOptions & ReadOptions): Promise<Answer[]>;

/** Frees the models that are loaded. */
export function close(): Promise<void>;
