import type { Answer, Question as AskedQuestion } from "../ask/types";
import type { ExportOptions } from "../datasets/export/types";
import type { ReadOptions } from "../datasets/types";
import type {
  Comparison,
  ExplainSubject,
  Explanation,
  JudgeOptions,
  Pair,
  Question,
  RaterRequest,
} from "../judge/types";
import type { AnswerEntry, FlagEntry, PreferenceEntry } from "../labels/entries";
import type { LabelExportSummary } from "../labels/export-labels";
import type { OverlayOptions } from "../labels/overlay";
import type { Preference, StepLabels, StepMark, Surroundings } from "../labels/types";
import type { FoundServer } from "../models/chat/discover";
import type { CudaPlan, CudaRequest } from "../models/cuda/plan";
import type { DoctorReport } from "../models/doctor/types";
import type { ImportRequest, ImportResult, ModelRequest, ModelSummary } from "../models/types";
import type { OPERATIONS } from "../operations";
import type { Input, Operation } from "../operations/operation";
import type { Values } from "../operations/option";
import type { Examined } from "../samples/examine";
import type { Requests, Workload } from "../operations/requests";
import type { Rating, RatingOptions, ScorerInfo } from "../scoring/types";
import type { BeamOptions, BeamTree, Suggestions } from "../search/types";
import type { Solution } from "../solution/types";
import type { Progress } from "../support/job";
import type { Draw, KnownQuestions, Place, QuestionResults } from "./ask/types";
import type { GroupView } from "./groups/types";
import type {
  FieldPreview,
  Overview,
  Page,
  PageRequest,
  Query,
  SavedView,
  RowDetail,
  WorkbenchStatus,
} from "./workbench/types";

/** A call takes `params`, may send any number of `update`s, and ends with a `result` or an error. */
interface Method<Params, Result = void, Update = never> {
  params: Params;
  result: Result;
  update: Update;
}

type MethodOf<Declared> =
  Declared extends Operation<infer Table, infer Result, infer Update, unknown>
    ? Method<Input & Values<Table>, Result, Update>
    : never;

type OperationMethods = { [Name in keyof typeof OPERATIONS]: MethodOf<(typeof OPERATIONS)[Name]> };

export interface Source {
  path: string;
  read: ReadOptions;
}

/** A dataset as one person has it open. */
export interface Bench extends Source {
  labeller: string;
}

export interface Rater extends RatingOptions {
  model: RaterRequest;
}

export interface JudgeRequest {
  model: ModelRequest;
  options: JudgeOptions;
}

/** A solution, the file that it is in, and its place there. */
export interface LabelTarget extends Surroundings {
  path: string;
  solution: Solution;
  place: string;
  /** For a preference row, its two responses. */
  pair?: [string, string];
}

export interface SolutionLabels {
  steps: StepLabels[];
  flagged: boolean;
  preference: Preference | null;
}

/** Fields that are left out stay as they are; an empty text removes one. */
export type StepEdit = { step: number } & Partial<Pick<StepMark, "label" | "note" | "correction" | "model">>;

/** Labels a whole solution: good up to this step, which is wrong. Null is "all good". */
export interface FirstErrorEdit {
  firstError: number | null;
  /** The model whose suggestion this is. */
  model?: string;
}

export type LabelEdit = { steps: StepEdit[] } | FirstErrorEdit | FlagEntry | PreferenceEntry;

export type ShownImage = { path: string; url: string } | { path: string; reason: string };

/** Questions, their stored answers, and people's answers on a random draw. */
export interface QuestionMethods {
  listQuestions: Method<{ path: string }, KnownQuestions>;
  readQuestion: Method<{ file: string }, AskedQuestion>;
  saveQuestion: Method<
    { question: AskedQuestion; folder: string; file?: string },
    { question: AskedQuestion; file: string }
  >;
  readQuestionResults: Method<Bench & { name: string }, QuestionResults | null>;
  readAnswers: Method<Bench & Place, Answer[]>;
  drawSamples: Method<Bench & { column: string; where?: string; count: number }, Draw>;
  saveAnswer: Method<{ path: string; labeller: string; entry: AnswerEntry }>;
}

/** What the `files` process does. It loads no model, so labelling and browsing never wait for one. */
export interface FileMethods extends QuestionMethods {
  readLabels: Method<LabelTarget & { labeller: string }, SolutionLabels>;
  /** Gives the labels as they now stand, and the edit that would undo this one. */
  editLabels: Method<
    LabelTarget & { edit: LabelEdit; labeller: string },
    { labels: SolutionLabels; undo: LabelEdit }
  >;
  exportLabels: Method<
    Source & { options: ExportOptions & OverlayOptions; filter?: Bench & { where: string } },
    LabelExportSummary
  >;
  /** Keeps the dataset open, reporting each change, until it is cancelled. */
  watchDataset: Method<Bench, void, WorkbenchStatus>;
  readPage: Method<Bench & PageRequest, Page>;
  readOverview: Method<Bench & Pick<PageRequest, "view" | "query">, Overview>;
  /** A column's commonest values, as an expression writes them. */
  readValues: Method<Bench & { column: string }, string[]>;
  isExpression: Method<Bench & { where: string }, boolean>;
  readViews: Method<{ path: string }, SavedView[]>;
  /** With a null query, it deletes the view. */
  saveView: Method<{ path: string; name: string; query: Query | null }, SavedView[]>;
  readRow: Method<Bench & { row: number }, RowDetail>;
  readGroup: Method<Bench & { row: number }, GroupView | null>;
  rowAtLine: Method<Bench & { line: number }, number>;
  previewFields: Method<Source, FieldPreview>;
  recordedScores: Method<Source, string[]>;
  readImages: Method<Question, ShownImage[]>;
  listModels: Method<object, ModelSummary[]>;
  findServers: Method<{ urls: string[] }, FoundServer[]>;
}

export interface DeviceMethods {
  checkDevices: Method<object, DoctorReport>;
  planCuda: Method<CudaRequest, CudaPlan>;
  installCuda: Method<CudaPlan, string>;
  removeCuda: Method<object, boolean>;
}

/** What the `models` process does. Native code blocks it for whole chunks, and may crash it. */
export interface ModelMethods extends OperationMethods, DeviceMethods {
  /** The checks and the shape come first as an update, since a model may take long to load, or fail. */
  rate: Method<
    Rater & { solution: Solution; goldAnswer?: string; text?: string; isCutOff?: boolean },
    { rating: Rating; model: ScorerInfo },
    Partial<Examined>
  >;
  /** Rates lines of JSONL text; a line that holds no solution gets no update. */
  rateLines: Method<
    Rater & { lines: string[]; read: ReadOptions },
    void,
    { line: string; summary: Rating[] | string }
  >;
  importModel: Method<ImportRequest, ImportResult>;
  removeModel: Method<{ name: string }>;
  /** The names that a server lists, asked with its key. */
  listServed: Method<ModelRequest, string[]>;
  countRequests: Method<{ operation: string; work: Workload }, Requests[]>;
  explain: Method<{ judge: JudgeRequest; subject: ExplainSubject; step?: number }, Explanation, Explanation>;
  compare: Method<{ judge: JudgeRequest; pair: Pair }, Comparison, Comparison>;
  beamSearch: Method<Rater & BeamOptions & { generator: ModelRequest; problem: string }, BeamTree, BeamTree>;
  suggestSteps: Method<Rater & { generator: ModelRequest; solution: Solution; step: number }, Suggestions>;
}

export type Role = "files" | "models";

export type AnyMethods<Methods> = { [Name in keyof Methods]: Method<unknown, unknown, unknown> };

export type ToEngine = { id: number; method: string; params: unknown } | { id: number; cancel: true };

export type FromEngine = { id: number } & (
  | { result: unknown }
  | { error: { name: string; message: string; stack?: string } }
  | { update: unknown }
  | { progress: Progress }
  | { notice: string }
);
