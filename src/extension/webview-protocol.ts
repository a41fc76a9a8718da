import type { Audit } from "../audit/types";
import type { Answer as JudgeAnswer, Question } from "../ask/types";
import type { StepCheck } from "../checks/types";
import type { Attempt, Example, ReadOptions, Turn } from "../datasets/types";
import type { KnownQuestions, Place } from "../engine/ask/types";
import type { SamplePlace } from "../engine/groups/types";
import type { ShownImage, SolutionLabels, StepEdit } from "../engine/protocol";
import type { FieldPreview, Overview, Page, Query, WorkbenchStatus } from "../engine/workbench/types";
import type { Evaluation } from "../evaluate/types";
import type { Comparison, Explanation, Pair, QuotePlace } from "../judge/types";
import type { AnswerEntry } from "../labels/entries";
import type { Preference } from "../labels/types";
import type { Rating, StepLevel } from "../scoring/types";
import type { BeamTree, BestOfNReport, Suggestions } from "../search/types";
import type { Evidence, Move } from "../solution/run";
import type { Trace } from "../trace/types";
import type { ModelCard, TrainingCurves } from "../train/types";
import type { ProblemTab } from "./editor/problem-tab";

// Every message between the extension and its webviews. The host sends whole states; a webview sends wishes.

/** Something asked of a language model. `result` may be partial while it runs. */
export interface Asking<T> {
  running: boolean;
  result?: T;
  error?: string;
}

/** What came back after a step: its start, and its size in characters. */
export type EvidenceView = Pick<Evidence, "source" | "call"> & {
  start: string;
  size: number;
  hasFailed: boolean;
};
export type MoveView = Omit<Move, "evidence"> & { evidence: EvidenceView[] };

/** A match in a step, or in one of its results. */
export interface RunHit {
  step: number;
  evidence?: number;
  offset: number;
}

/** One solution, as the panel and the dataset view show it. */
export interface SolutionView {
  /** Actions name the text that they were meant for, so a late one cannot land on another. */
  id: number;
  problem: string;
  conversation?: Turn[];
  images: ShownImage[];
  steps: string[];
  /** Where the steps are an agent's. */
  moves?: MoveView[];
  goldAnswer?: string;
  /** What the dataset itself says of the steps. */
  file?: Pick<Attempt, "labels" | "softLabels" | "alternatives">;
  /** Null while it is under way, or when it failed. */
  rating: Rating | null;
  ratingError?: string;
  checks: StepCheck[] | null;
  trace?: Trace;
  levels: StepLevel[];
  /** The first step that is proved or likely to be wrong; −1 for none. */
  firstMarked: number;
  labeller: string;
  labels: SolutionLabels;
  labelError?: string;
  /** Corrections can go into the text itself. */
  isEditable: boolean;
  hasJudge: boolean;
  /** A judge is the rater, and has not been asked about this text. */
  awaitsJudge: boolean;
  explanation?: Asking<Explanation> & { step?: number };
  /** The judge's answers to the questions that it has been asked. */
  answers?: JudgeAnswer[];
  suggestions?: Asking<Suggestions> & { step: number };
}

export type SolutionAction =
  | { type: "label"; steps: StepEdit[] }
  /** Steps before it become good, unless the labeller called them neutral; null makes them all so. */
  | { type: "firstError"; step: number | null; model?: string }
  | { type: "flag"; flagged: boolean }
  | { type: "prefer"; verdict: Preference | null }
  | { type: "undo" }
  | { type: "explain"; step?: number; fresh?: boolean }
  | { type: "suggest"; step: number }
  /** In a run. They are answered with the hits, and with a page of the result. */
  | { type: "find"; text: string }
  | { type: "readResult"; step: number; at: number; from: number }
  | { type: "stop" }
  | { type: "rate" }
  | { type: "replaceStep"; step: number; text: string }
  | { type: "reveal"; place: QuotePlace }
  | { type: "cursor"; step: number }
  /** In a file with several problems. */
  | { type: "showProblem"; problem: number };

/** The only commands that a webview can run. */
export const WEBVIEW_COMMANDS = [
  "setUpJudge",
  "chooseModel",
  "rateSolution",
  "openExample",
  "exportLabels",
  "scoreDataset",
  "stopScoring",
  "evaluate",
  "bestOfN",
  "reportOnRun",
  "train",
  "judgeDataset",
  "askQuestion",
  "compare",
] as const;
export type WebviewCommand = (typeof WEBVIEW_COMMANDS)[number];

export type FromWebview = { type: "ready" } | { type: "command"; command: WebviewCommand };

/** A wish that waits for its answer carries a number, and the answer carries it back. */
export type Request<Wish> = Wish & { requestId?: number };
export type Answer = { type: "answer"; requestId: number } & ({ value: unknown } | { error: string });

/** `cursor` is where it stood, and where an undo of the action puts it back. */
export type FromPanel = { type: "act"; id: number; cursor?: number; action: SolutionAction };

export type ToPanel =
  /** `source` names the document; `solution` is null when none is rated. */
  | {
      type: "solution";
      source: string | null;
      solution: SolutionView | null;
      isStale: boolean;
      problems: ProblemTab[];
      /** The LaTeX macros that the document defines. */
      macros: Record<string, string>;
    }
  | { type: "cursor"; step: number };

export interface RowView {
  row: number;
  line: number;
  error?: string;
  id?: Example["id"];
  kind?: Example["kind"];
  /** "line 3", or in a folder "2.jsonl, line 3". */
  place?: string;
  /** The row's other fields, with those of the attempt on show. */
  fields?: Example["fields"];
  attempt: number;
  attempts: { score: number | null; side?: Attempt["side"] }[];
  /** The two responses that a verdict compares. */
  pair?: [string, string];
  solution?: SolutionView;
}

/** `group` is answered with a `GroupView` or null, and `samples` with the steps of both. */
export type GroupRequest =
  | { type: "group"; row: number }
  | { type: "samples"; a: SamplePlace; b: SamplePlace }
  | { type: "preferSample"; a: SamplePlace; b: SamplePlace; verdict: Preference | null };

/** What the search box and the Views menu ask. */
export type ViewRequest =
  | { type: "values"; column: string }
  | { type: "isExpression"; where: string }
  | { type: "listViews" }
  | { type: "saveView" }
  | { type: "deleteView"; name: string }
  | { type: "copyCommand"; of: "samples" | "groups" };

export type FromDataset =
  | FromPanel
  | ViewRequest
  | GroupRequest
  | { type: "page"; query: Query; from: number; count: number }
  | { type: "open"; row: number; attempt: number }
  /** Moves through the list from the row on show, which may lie outside the loaded page. */
  | { type: "move"; by: number; from?: SamplePlace }
  /** Closes the open sample, so that the table has the whole width. */
  | { type: "close" }
  /** Drops the entries that no longer pass the filters. */
  | { type: "refreshList" }
  /** The answer to `state`. */
  | { type: "drawn" }
  | { type: "previewFields"; read?: ReadOptions }
  | { type: "applyFields"; read: ReadOptions; isToBeSaved?: boolean };

/** The answer to `open`, `move` and an undo. `step` moves the cursor; `isEnd` says that there is no further row. */
export interface RowShown {
  row: RowView | null;
  step?: number;
  isEnd?: boolean;
}

/** What a dataset's page shows, besides the open row. */
export interface DatasetState {
  name?: string;
  status?: WorkbenchStatus;
  failure: string | null;
  scoring: string | null;
  page?: Page;
  overview?: Overview;
}

export type ToDataset =
  /** No other follows until the page has answered with `drawn`. */
  | { type: "state"; change: Partial<DatasetState> }
  /** `isRemembered` marks the file's last layout, which comes first. */
  | { type: "query"; change: Partial<Query>; isRemembered?: true }
  | ({ type: "row" } & RowShown)
  /** The row after the open one in the list, to be shown at once when the user moves on. */
  | { type: "nextRow"; row: RowView }
  | { type: "fields"; preview: FieldPreview; read: ReadOptions; isRequired: boolean };

export interface AskState {
  type: "ask";
  title: string;
  isDocument: boolean;
  /** The panel only verifies this column. */
  column?: string;
  known: KnownQuestions;
  /** What narrows the dataset's view. */
  filter?: string;
  progress?: string;
  notice?: string;
  error?: string;
}

export type FromAsk =
  | { type: "ask"; question: Question; mode: "try" | "cost" | "run" | "prompt"; where?: string }
  | { type: "results"; name: string }
  | { type: "summarise"; name: string }
  | { type: "pickFile" }
  | { type: "stop" }
  | ({ type: "show"; step?: number; answer?: JudgeAnswer } & Place)
  | { type: "filter"; where: string }
  | { type: "draw" | "estimate"; column: string; where?: string }
  | { type: "saveAnswer"; entry: AnswerEntry };

export type Report =
  | { kind: "evaluation"; evaluation: Evaluation }
  | { kind: "best-of-n"; report: BestOfNReport; file: string }
  | { kind: "run"; audit: Audit }
  | { kind: "beam"; tree: BeamTree }
  | { kind: "comparison"; comparison: Comparison; pair: Pair; names: [string, string] }
  | { kind: "training"; curves: TrainingCurves; card?: ModelCard };

export type ToReport = {
  type: "report";
  canRepeat?: boolean;
  title: string;
  report: Report | null;
  progress: string | null;
  error?: string;
};

export type FromReport =
  | { type: "openRow"; file: string; row: number; attempt?: number }
  /** The samples that pass all these filters. */
  | { type: "openRows"; file: string; filters: { where: string; title: string }[] }
  | { type: "saveHtml" }
  | { type: "saveSvg"; name: string; svg: string }
  | { type: "saveJson" }
  | { type: "repeat" }
  | { type: "stop" }
  | { type: "useThreshold"; model: number; threshold: number }
  | { type: "useModel" }
  | { type: "exportWinners" }
  | { type: "reveal"; place: QuotePlace };
